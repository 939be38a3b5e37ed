mission: ../pick-and-place.xml
description: The robot never drives with its arm out.
verify: { pauses: true, powerCuts: true }
expect:
  - NavigateToPose never runs between approach starting and stow succeeding
  - release starts after grasp has succeeded
  - the mission can succeed
  - the mission always ends
