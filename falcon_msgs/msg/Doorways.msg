# All the doorways of the map.

Doorway[] doorways
