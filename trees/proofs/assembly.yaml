mission: ../assembly.xml
description: The plan is taken for one action, so this says nothing of what the plan does.
leaves: { AchieveGoal: {} }
expect:
  - AchieveGoal starts after line_up has succeeded
  - the mission always ends
