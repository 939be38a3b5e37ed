mission: ../fetch-part.xml
description: What holds in spite of its bug, which docs/how-to/prove-a-mission-in-ci.md finds.
expect:
  - whenever grip succeeds, Release runs before the end
  - Release and DriveTo never run together
  - Dock starts after Undock has succeeded
  - the mission always ends
