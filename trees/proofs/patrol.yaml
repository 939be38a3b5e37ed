mission: ../patrol.xml
description: The battery may look low or full at any moment.
expect:
  - NavigateToPose and DockRobot never run together
  - undock starts after until_charged has succeeded
  - the mission can succeed
