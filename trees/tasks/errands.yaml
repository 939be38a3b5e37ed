# Tasks in the format of GT-RAIL's task_executor. Its references are in data.yaml.
#
# missiontree run trees/tasks/errands.yaml --tree visit --set laps=2
tasks:
  visit:
    params: [laps]
    var: [answer]
    steps:
    - op: assign
      params: {var_name: done, value: 0}
      var: [done]
    - loop: laps
      params:
        condition: var.done < params.laps
        loop_body:
          task: lap
          params: {done: var.done}
          var: [done]
    - action: Choose
      params:
        question: What shall I bring?
        choices: [tea, nothing]
        default: nothing
      var: [answer]
    - choice: wanted
      params:
        condition: var.answer != 'nothing'
        if_true:
          action: NavigateToPose
          params: {goal: locations.kitchen}

  lap:
    params: [done]
    var: [done]
    steps:
    - action: NavigateThroughPoses
      params: {goals: waypoints.office}
    - action: MoveThroughJoints
      params: {waypoints: trajectories.wave, velocity_scale: 0.5}
    - action: MoveJoints
      params: {joints: joint_poses.stowed}
    - op: increment
      params: {var_name: done}
      var: [done]
