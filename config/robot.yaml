# Copy this file, edit it, and pass it as `config:=FILE`. docs/ros.md lists every setting.
# It is read after vehicle.yaml and sensors/<sensor>.yaml. In a list, give every number a decimal point.
/**:
  ros__parameters:
    # The space to explore, in the odometry's frame: min x, y, z, then max x, y, z, m.
    # The vehicle's centre stays inside, so keep min z above the ground.
    box: [-10.0, -10.0, 0.3, 10.0, 10.0, 2.2]

    # Where the sensor sits on the body: x, y, z, m, then roll, pitch, yaw, degrees, with x forward and z up.
    # Left out, it is looked up on /tf_static, from `body_frame` to the frame of the image or cloud.
    # This is a camera 10 cm ahead of the centre, looking 15 degrees down:
    # sensor_mount: [0.1, 0.0, 0.0, 0.0, 15.0, 0.0]
    # sensor:
    #   elevation: -15.0

    # Where the frame that odometry tracks sits on the body, if it is not the body's own.
    # This is the IMU of a D435i (z forward, x right) 10 cm ahead of the centre:
    # odometry_mount: [0.1, 0.0, 0.0, -90.0, 0.0, -90.0]

    # FAST-LIO's world is its IMU's first pose, which is tilted if the LiDAR is. This levels it, for a LiDAR that
    # leans 20 degrees forwards and a start on level ground. The two mounts need that pitch too.
    # odometry_origin: [0.0, 0.0, 0.0, 0.0, 20.0, 0.0]

    vehicle:
      radius: 0.25                # Of the sphere that holds the body and propellers, m.
      tracking_margin: 0.1        # For tracking and odometry error, m.
      max_speed: 1.0              # m/s.
      max_acceleration: 1.0       # m/s².
      max_yaw_rate: 1.05          # rad/s.
      max_yaw_acceleration: 1.05  # rad/s².

    # Boxes that the body stays out of, six numbers each, like `box`.
    # map:
    #   no_fly_boxes: [2.0, -1.0, 0.0, 3.0, 1.0, 3.0]

    mission:
      auto_start: false           # Wait for rviz2's goal button or the start service.
      return_home: true           # Fly back to the start at the end.
      flight_time_budget: 0.0     # Be back within this many seconds of the start; 0 for no budget.
