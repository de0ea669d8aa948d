# Where the odometry's frame lies in the autopilot's, both with z up.

bool is_known                  # Otherwise no trajectory may be sent to the autopilot.
geometry_msgs/Point origin
float64 yaw
