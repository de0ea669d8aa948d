# Livox Mid-360, upright: all round, from 7 degrees down to 52 up. Set these anew for another LiDAR.
# A tilt belongs in the mounting, not here. Outdoors, see `sensor.assume_open_air` in docs/lidar.md.
/**:
  ros__parameters:
    input: points
    sensor:
      horizontal_fov: 360.0
      vertical_fov: 59.0
      elevation: 22.5
      range: 15.0
