# Every setting of release 0.1, each at a value that was not its default.
vehicle:
  radius: 0.22
  tracking_margin: 0.06
  max_speed: 1.7
  max_acceleration: 2.4
  max_jerk: 12
  max_yaw_rate: 1.3
  max_yaw_acceleration: 1.4
sensor:
  horizontal_fov: 75
  vertical_fov: 55
  elevation: -2
  range: 4.5
  noise: 0.001
map:
  voxel_size: 0.15
  start_bubble: 0.8
  no_fly_boxes: [[3.2, 0, 0, 4, 0.6, 2], [20, 20, 0, 21, 21, 3]]
planning:
  period: 0.25
  least_frontier_area: 0.35
  unseen_share: 0.01
  yaw_sweep: false
  fly_through: false
  unknown_zones: false
  steady_tour: false
mission:
  auto_start: false
  return_home: true
  flight_time_budget: 500
  input_timeout: 1.5
  odometry_timeout: 0.4
  max_pose_jump: 0.45
  max_tracking_error: 0.65
