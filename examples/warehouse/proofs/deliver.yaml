mission: ../missions/deliver.xml
description: The plan is taken for one action, so this says nothing of what the plan does.
leaves: { AchieveGoal: {} }
expect:
  - to_bay starts after AchieveGoal has succeeded
  - the mission always ends
