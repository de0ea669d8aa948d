# What one vehicle of a team sends to all the others.

uint8 vehicle    # The sender, from 1, for tools that count traffic. The vehicles read only `data`.
uint8[] data     # Up to 1,200 bytes, in the format of falcon_planner's team module.
