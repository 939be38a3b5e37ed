# Bodies for the leaves of PlanSys2's action trees. The grippers take the place of the kinematics plugin's nodes.
version: 1
nodes:
  Move:
    action: porter_msgs/action/Move
    server: move
    inputs: { goal: { type: string, field: room } }
    outputs: { goal_reached: { type: boolean, field: reached } }
  OpenGripper: { service: std_srvs/srv/SetBool, server: grip, fields: { data: false } }
  CloseGripper: { service: std_srvs/srv/SetBool, server: grip, fields: { data: true } }
