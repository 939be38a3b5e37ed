mission: ../patrol.xml
description: The battery may look low or full at any moment.
expect:
  - NavigateToPose and DockRobot never run together
  - undock starts after until_charged has succeeded
  - racks succeeds at most 4 times
  - the mission can succeed
