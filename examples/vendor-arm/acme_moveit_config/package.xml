<?xml version="1.0"?>
<package format="3">
  <name>acme_moveit_config</name>
  <version>1.0.0</version>
  <description>Part of a made-up arm that stands in for a vendor's.</description>
  <license>MIT</license>
</package>
