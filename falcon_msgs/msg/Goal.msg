# The place that the operator has sent the vehicle to.

bool is_set                    # Otherwise the whole box is explored.
geometry_msgs/Point position
