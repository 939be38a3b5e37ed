<?xml version="1.0"?>
<robot name="acme_$(arg model)" xmlns:xacro="http://wiki.ros.org/xacro">
  <xacro:arg name="model" default="a5"/>
  <xacro:property name="sizes_file" value="$(find acme_description)/config/$(arg model).yaml"/>
  <xacro:property name="sizes" value="${xacro.load_yaml(sizes_file)}"/>

  <xacro:macro name="segment" params="name parent at axis length">
    <link name="${name}_link">
      <collision>
        <origin xyz="0 0 ${length / 2}"/>
        <geometry><cylinder radius="0.02" length="${0.6 * length}"/></geometry>
      </collision>
    </link>
    <joint name="${name}_joint" type="revolute">
      <parent link="${parent}_link"/>
      <child link="${name}_link"/>
      <origin xyz="0 0 ${at}"/>
      <axis xyz="${axis}"/>
      <limit lower="${-sizes.reach}" upper="${sizes.reach}" velocity="2" effort="50"/>
    </joint>
  </xacro:macro>

  <link name="base_link">
    <collision>
      <geometry><mesh filename="package://acme_description/meshes/base.obj" scale="0.001 0.001 0.001"/></geometry>
    </collision>
  </link>
  <xacro:segment name="turret" parent="base" at="0.1" axis="0 0 1" length="0.1"/>
  <xacro:segment name="shoulder" parent="turret" at="0.1" axis="0 1 0" length="${sizes.upper_arm}"/>
  <xacro:segment name="elbow" parent="shoulder" at="${sizes.upper_arm}" axis="0 1 0" length="${sizes.forearm}"/>
  <xacro:segment name="wrist" parent="elbow" at="${sizes.forearm}" axis="0 1 0" length="0.08"/>

  <link name="tool0"/>
  <joint name="flange" type="fixed">
    <parent link="wrist_link"/>
    <child link="tool0"/>
    <origin xyz="0 0 0.08"/>
  </joint>

  <link name="finger_link">
    <collision>
      <origin xyz="0 0 0.02"/>
      <geometry><box size="0.01 0.01 0.04"/></geometry>
    </collision>
  </link>
  <joint name="finger_joint" type="prismatic">
    <parent link="tool0"/>
    <child link="finger_link"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" velocity="0.1" effort="20"/>
  </joint>
</robot>
