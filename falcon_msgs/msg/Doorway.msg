# A narrow passage whose clearance has been measured more finely than voxels show it.

geometry_msgs/Point[2] ends      # Of its level middle line.
float64 clearance                # Around that line, m.
