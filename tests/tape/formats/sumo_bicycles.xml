<?xml version="1.0" encoding="UTF-8"?>

<!-- Written by SUMO: two bicycles, a car and a walker on a road that turns left. -->

<fcd-export xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/fcd_file.xsd">
    <timestep time="0.00">
        <vehicle id="early" x="1.70" y="-1.60" angle="90.00" type="bicycle" speed="4.00" pos="1.70" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="0.50">
        <vehicle id="early" x="4.00" y="-1.60" angle="90.00" type="bicycle" speed="4.60" pos="4.00" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="1.00">
        <vehicle id="early" x="6.55" y="-1.60" angle="90.00" type="bicycle" speed="5.11" pos="6.55" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="1.50">
        <vehicle id="early" x="9.30" y="-1.60" angle="90.00" type="bicycle" speed="5.49" pos="9.30" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="2.00">
        <vehicle id="early" x="12.15" y="-1.60" angle="90.00" type="bicycle" speed="5.69" pos="12.15" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="2.50">
        <vehicle id="early" x="14.99" y="-1.60" angle="90.00" type="bicycle" speed="5.68" pos="14.99" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="3.00">
        <vehicle id="early" x="17.79" y="-1.60" angle="90.00" type="bicycle" speed="5.60" pos="17.79" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="3.50">
        <vehicle id="early" x="20.69" y="-1.60" angle="90.00" type="bicycle" speed="5.80" pos="20.69" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="4.00">
        <vehicle id="early" x="23.52" y="-1.60" angle="90.00" type="bicycle" speed="5.66" pos="23.52" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="1.70" y="-1.60" angle="90.00" type="bicycle" speed="4.00" pos="1.70" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="4.50">
        <vehicle id="early" x="26.45" y="-1.60" angle="90.00" type="bicycle" speed="5.87" pos="26.45" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="3.90" y="-1.60" angle="90.00" type="bicycle" speed="4.40" pos="3.90" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="5.00">
        <vehicle id="early" x="29.33" y="-1.60" angle="90.00" type="bicycle" speed="5.75" pos="29.33" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="6.28" y="-1.60" angle="90.00" type="bicycle" speed="4.76" pos="6.28" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="5.50">
        <vehicle id="early" x="32.23" y="-1.60" angle="90.00" type="bicycle" speed="5.80" pos="32.23" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="8.76" y="-1.60" angle="90.00" type="bicycle" speed="4.97" pos="8.76" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="6.00">
        <vehicle id="early" x="34.93" y="-1.60" angle="90.00" type="bicycle" speed="5.40" pos="34.93" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="11.27" y="-1.60" angle="90.00" type="bicycle" speed="5.01" pos="11.27" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="6.50">
        <vehicle id="early" x="36.51" y="-0.63" angle="51.70" type="bicycle" speed="4.03" pos="1.95" lane=":b_0_0" slope="0.00"/>
        <vehicle id="late" x="13.79" y="-1.60" angle="90.00" type="bicycle" speed="5.05" pos="13.79" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="7.00">
        <vehicle id="early" x="36.60" y="1.30" angle="1.53" type="bicycle" speed="3.87" pos="1.30" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="16.28" y="-1.60" angle="90.00" type="bicycle" speed="4.97" pos="16.28" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="7.50">
        <vehicle id="early" x="36.60" y="3.43" angle="0.00" type="bicycle" speed="4.27" pos="3.43" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="18.81" y="-1.60" angle="90.00" type="bicycle" speed="5.06" pos="18.81" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="8.00">
        <vehicle id="early" x="36.60" y="5.79" angle="0.00" type="bicycle" speed="4.71" pos="5.79" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="21.40" y="-1.60" angle="90.00" type="bicycle" speed="5.19" pos="21.40" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="8.50">
        <vehicle id="early" x="36.60" y="8.39" angle="0.00" type="bicycle" speed="5.19" pos="8.39" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="23.90" y="-1.60" angle="90.00" type="bicycle" speed="5.00" pos="23.90" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="9.00">
        <vehicle id="car" x="5.10" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="5.15" pos="5.10" lane="ab_0" slope="0.00"/>
        <vehicle id="early" x="36.60" y="11.16" angle="0.00" type="bicycle" speed="5.56" pos="11.16" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="26.47" y="-1.60" angle="90.00" type="bicycle" speed="5.15" pos="26.47" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="9.50">
        <vehicle id="car" x="8.26" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="6.33" pos="8.26" lane="ab_0" slope="0.00"/>
        <vehicle id="early" x="36.60" y="13.99" angle="0.00" type="bicycle" speed="5.66" pos="13.99" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="28.94" y="-1.60" angle="90.00" type="bicycle" speed="4.93" pos="28.94" lane="ab_0" slope="0.00"/>
    </timestep>
    <timestep time="10.00">
        <vehicle id="car" x="12.00" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="7.48" pos="12.00" lane="ab_0" slope="0.00"/>
        <vehicle id="early" x="36.60" y="16.88" angle="0.00" type="bicycle" speed="5.77" pos="16.88" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="31.52" y="-1.60" angle="90.00" type="bicycle" speed="5.17" pos="31.52" lane="ab_0" slope="0.00"/>
        <person id="walker" x="0.00" y="-3.52" angle="90.00" type="DEFAULT_PEDTYPE" speed="0.00" pos="0.00" edge="ab" slope="0.00"/>
    </timestep>
    <timestep time="10.50">
        <vehicle id="car" x="16.28" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="8.55" pos="16.28" lane="ab_0" slope="0.00"/>
        <vehicle id="early" x="36.60" y="19.72" angle="0.00" type="bicycle" speed="5.69" pos="19.72" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="34.08" y="-1.60" angle="90.00" type="bicycle" speed="5.11" pos="34.08" lane="ab_0" slope="0.00"/>
        <person id="walker" x="0.62" y="-3.22" angle="64.05" type="DEFAULT_PEDTYPE" speed="1.24" pos="0.62" edge="ab" slope="0.00"/>
    </timestep>
    <timestep time="11.00">
        <vehicle id="car" x="20.68" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="8.79" pos="20.68" lane="ab_0" slope="0.00"/>
        <vehicle id="early" x="36.60" y="22.61" angle="0.00" type="bicycle" speed="5.77" pos="22.61" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="35.85" y="-1.41" angle="83.04" type="bicycle" speed="3.61" pos="0.88" lane=":b_0_0" slope="0.00"/>
        <person id="walker" x="1.26" y="-2.92" angle="64.99" type="DEFAULT_PEDTYPE" speed="1.29" pos="1.26" edge="ab" slope="0.00"/>
    </timestep>
    <timestep time="11.50">
        <vehicle id="car" x="24.12" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="6.89" pos="24.12" lane="ab_0" slope="0.00"/>
        <vehicle id="early" x="36.60" y="25.50" angle="0.00" type="bicycle" speed="5.79" pos="25.50" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="36.60" y="0.03" angle="25.08" type="bicycle" speed="3.45" pos="0.03" lane="bc_0" slope="0.00"/>
        <person id="walker" x="2.01" y="-2.88" angle="87.04" type="DEFAULT_PEDTYPE" speed="1.49" pos="2.01" edge="ab" slope="0.00"/>
    </timestep>
    <timestep time="12.00">
        <vehicle id="car" x="27.34" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="6.43" pos="27.34" lane="ab_0" slope="0.00"/>
        <vehicle id="early" x="36.60" y="28.37" angle="0.00" type="bicycle" speed="5.74" pos="28.37" lane="bc_0" slope="0.00"/>
        <vehicle id="late" x="36.60" y="1.97" angle="0.00" type="bicycle" speed="3.89" pos="1.97" lane="bc_0" slope="0.00"/>
        <person id="walker" x="2.69" y="-2.88" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.36" pos="2.69" edge="ab" slope="0.00"/>
    </timestep>
    <timestep time="12.50">
        <vehicle id="car" x="30.14" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="5.61" pos="30.14" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="36.60" y="4.08" angle="0.00" type="bicycle" speed="4.21" pos="4.08" lane="bc_0" slope="0.00"/>
        <person id="walker" x="3.35" y="-2.88" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.33" pos="3.35" edge="ab" slope="0.00"/>
    </timestep>
    <timestep time="13.00">
        <vehicle id="car" x="32.77" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="5.26" pos="32.77" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="36.60" y="6.34" angle="0.00" type="bicycle" speed="4.52" pos="6.34" lane="bc_0" slope="0.00"/>
        <person id="walker" x="4.09" y="-2.88" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.49" pos="4.09" edge="ab" slope="0.00"/>
    </timestep>
    <timestep time="13.50">
        <vehicle id="car" x="34.84" y="-1.60" angle="90.00" type="DEFAULT_VEHTYPE" speed="4.13" pos="34.84" lane="ab_0" slope="0.00"/>
        <vehicle id="late" x="36.60" y="8.82" angle="0.00" type="bicycle" speed="4.95" pos="8.82" lane="bc_0" slope="0.00"/>
        <person id="walker" x="4.73" y="-2.88" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.28" pos="4.73" edge="ab" slope="0.00"/>
    </timestep>
</fcd-export>
