"""The steady ship model that serves Method 2, routes, the planner and the simulator."""
