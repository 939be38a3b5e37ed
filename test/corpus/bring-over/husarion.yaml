# Bodies for the leaves of Husarion's manager that talk to ROS.
version: 1
nodes:
  CallTriggerService: { service: std_srvs/srv/Trigger }
  CallSetBoolService:
    service: std_srvs/srv/SetBool
    inputs: { data: boolean }
  CallSetLedAnimationService:
    service: husarion_ugv_msgs/srv/SetLEDAnimation
    inputs:
      id: { type: integer, field: animation.id }
      param: { type: string, field: animation.param }
      repeating: { type: boolean, default: false }
  CheckStringMsg:
    condition: std_msgs/msg/String
    equals: "{data}"
    inputs: { data: string }
