<?xml version="1.0"?>
<!-- A made-up mobile manipulator: a six-joint arm with a parallel gripper, on a wheeled base. -->
<robot name="porter">
  <link name="base_link">
    <collision>
      <origin xyz="0 0 0.17"/>
      <geometry><cylinder radius="0.2" length="0.3"/></geometry>
    </collision>
  </link>

  <joint name="arm_mount" type="fixed">
    <parent link="base_link"/>
    <child link="arm_base"/>
    <origin xyz="0 0 0.32"/>
  </joint>
  <link name="arm_base">
    <collision>
      <origin xyz="0 0 0.11"/>
      <geometry><cylinder radius="0.06" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="shoulder_pan" type="revolute">
    <parent link="arm_base"/>
    <child link="shoulder"/>
    <origin xyz="0 0 0.22"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" velocity="1.5" effort="80"/>
  </joint>
  <link name="shoulder">
    <collision>
      <origin xyz="0 0 0.08"/>
      <geometry><sphere radius="0.075"/></geometry>
    </collision>
  </link>

  <joint name="shoulder_lift" type="revolute">
    <parent link="shoulder"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.9" upper="1.9" velocity="1.5" effort="80"/>
  </joint>
  <link name="upper_arm">
    <collision>
      <origin xyz="0 0 0.2"/>
      <geometry><cylinder radius="0.045" length="0.3"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.4"/>
      <geometry><sphere radius="0.055"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.4"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="2.6" velocity="1.8" effort="50"/>
  </joint>
  <link name="forearm">
    <collision>
      <origin xyz="0 0 0.14"/>
      <geometry><cylinder radius="0.04" length="0.2"/></geometry>
    </collision>
  </link>

  <joint name="forearm_roll" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0 0 0.24"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" velocity="2.5" effort="15"/>
  </joint>
  <link name="wrist">
    <collision>
      <origin xyz="0 0 0.06"/>
      <geometry><cylinder radius="0.033" length="0.12"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.14"/>
      <geometry><sphere radius="0.04"/></geometry>
    </collision>
  </link>

  <joint name="wrist_pitch" type="revolute">
    <parent link="wrist"/>
    <child link="flange"/>
    <origin xyz="0 0 0.14"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.1" upper="2.1" velocity="2.5" effort="15"/>
  </joint>
  <link name="flange">
    <collision>
      <origin xyz="0 0 0.06"/>
      <geometry><cylinder radius="0.03" length="0.06"/></geometry>
    </collision>
  </link>

  <joint name="wrist_roll" type="revolute">
    <parent link="flange"/>
    <child link="hand"/>
    <origin xyz="0 0 0.09"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" velocity="3" effort="10"/>
  </joint>
  <link name="hand">
    <collision>
      <origin xyz="0 0 0.02"/>
      <geometry><box size="0.05 0.12 0.04"/></geometry>
    </collision>
  </link>

  <joint name="finger" type="prismatic">
    <parent link="hand"/>
    <child link="left_finger"/>
    <origin xyz="0 0 0.04"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.045" velocity="0.05" effort="40"/>
  </joint>
  <link name="left_finger">
    <collision>
      <origin xyz="0 0.005 0.04"/>
      <geometry><box size="0.02 0.01 0.08"/></geometry>
    </collision>
  </link>

  <joint name="other_finger" type="prismatic">
    <parent link="hand"/>
    <child link="right_finger"/>
    <origin xyz="0 0 0.04"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.045" velocity="0.05" effort="40"/>
    <mimic joint="finger"/>
  </joint>
  <link name="right_finger">
    <collision>
      <origin xyz="0 -0.005 0.04"/>
      <geometry><box size="0.02 0.01 0.08"/></geometry>
    </collision>
  </link>

  <!-- Between the fingertips, with z pointing out of the hand. -->
  <joint name="grasp_point" type="fixed">
    <parent link="hand"/>
    <child link="tool"/>
    <origin xyz="0 0 0.1"/>
  </joint>
  <link name="tool"/>
</robot>
