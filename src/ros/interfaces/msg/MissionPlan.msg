std_msgs/Header header
# A behavior tree in BehaviorTree.CPP's XML, version 2, 3 or 4.
string mission_plan
