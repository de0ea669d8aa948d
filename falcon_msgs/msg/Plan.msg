# The result of one planning iteration.

uint8 EXPLORE=0
uint8 COMPLETE=1
uint8 STUCK=2

builtin_interfaces/Time stamp          # Of the map that it used.
uint8 verdict
Waypoint[] path                        # From the vehicle through the next viewpoints; empty to keep the last one.
Cue[] cues                             # Without any, the vehicle turns at once to each viewpoint's yaw.
geometry_msgs/Point[] coverage_path
geometry_msgs/Point[] unreachable      # At the end, a point of each place that was left.
float64 survey_ms
float64 compute_ms
