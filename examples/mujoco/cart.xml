<!-- A 30 kg cart with two driven wheels, in a cluttered room of 14 x 8 m. Fairway is told nothing
     of the room. Group 1 is what the cart must not touch, and what its lidar sees. -->
<mujoco model="cart">
  <option timestep="0.002" integrator="implicit"/>
  <default>
    <default class="clutter"><geom group="1" type="box"/></default>
    <default class="caster"><geom type="sphere" size="0.04" mass="0.2" condim="1" priority="1"/></default>
    <default class="wheel">
      <geom type="sphere" size="0.1" mass="1.5" friction="1"/>
      <joint axis="0 1 0" armature="0.02" damping="0.05"/>
    </default>
  </default>

  <worldbody>
    <geom name="floor" type="plane" size="20 20 0.1"/>
    <geom class="clutter" name="south wall" pos="6 -4 0.5" size="7 0.05 0.5"/>
    <geom class="clutter" name="north wall" pos="6 4 0.5" size="7 0.05 0.5"/>
    <geom class="clutter" name="west wall" pos="-1 0 0.5" size="0.05 4 0.5"/>
    <geom class="clutter" name="east wall" pos="13 0 0.5" size="0.05 4 0.5"/>
    <geom class="clutter" name="crate" pos="2.4 0.1 0.4" size="0.4 0.5 0.4" euler="0 0 25"/>
    <geom class="clutter" name="barrel" type="cylinder" pos="3.6 -1.9 0.45" size="0.3 0.45"/>
    <geom class="clutter" name="pallet" pos="4 2.2 0.3" size="0.6 0.4 0.3" euler="0 0 -15"/>
    <geom class="clutter" name="partition" pos="6 -1.4 0.5" size="0.04 2.6 0.5"/>
    <geom class="clutter" name="cabinet" pos="6 3.3 0.5" size="0.3 0.7 0.5"/>
    <geom class="clutter" name="pole" type="cylinder" pos="7.6 1.4 0.5" size="0.02 0.5"/>
    <geom class="clutter" name="bench" pos="9 -0.2 0.3" size="0.25 1.1 0.3" euler="0 0 -30"/>
    <geom class="clutter" name="bin" type="cylinder" pos="10.6 1 0.35" size="0.25 0.35"/>
    <site name="goal" pos="11.5 -2 0"/>

    <body name="cart" pos="0 0 0.1">
      <freejoint/>
      <geom name="hull" type="cylinder" pos="0 0 0.06" size="0.3 0.08" mass="26.6"/>
      <geom class="caster" pos="0.22 0 -0.059"/>
      <geom class="caster" pos="-0.22 0 -0.059"/>
      <site name="lidar" pos="0.15 0 0.2"/>
      <body name="left" pos="0 0.19 0"><joint class="wheel" name="left"/><geom class="wheel"/></body>
      <body name="right" pos="0 -0.19 0"><joint class="wheel" name="right"/><geom class="wheel"/></body>
    </body>
  </worldbody>

  <!-- Speed controllers with a limited torque, so the wheels lag and fall a little short. -->
  <actuator>
    <velocity joint="left" kv="1.5" forcelimited="true" forcerange="-4 4"/>
    <velocity joint="right" kv="1.5" forcelimited="true" forcerange="-4 4"/>
  </actuator>
</mujoco>
