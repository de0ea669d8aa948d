# What robot.launch.xml starts from, so that a short settings file never gets the simulator's bolder defaults.
/**:
  ros__parameters:
    vehicle:
      # The limits of the paper's real flights.
      max_speed: 1.0
      max_acceleration: 1.0
      max_yaw_rate: 1.05
      max_yaw_acceleration: 1.05
      tracking_margin: 0.1
    safety:
      people: true
    mission:
      auto_start: false
