<?xml version="1.0" encoding="UTF-8"?>
<fcd-export>
    <timestep time="0.00"/>
    <timestep time="1.00">
        <vehicle id="b" x="6.90" y="-1.60" angle="90.00" type="bike" speed="5.21" pos="1.70" lane="A0B0_1" slope="0.00"/>
        <person id="p" x="5.20" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="0.00" pos="0.00" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="2.00">
        <vehicle id="b" x="11.56" y="-1.60" angle="90.00" type="bike" speed="4.66" pos="6.36" lane="A0B0_1" slope="0.00"/>
        <person id="p" x="6.41" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.21" pos="1.21" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="3.00">
        <vehicle id="b" x="16.52" y="-1.60" angle="90.00" type="bike" speed="4.96" pos="11.32" lane="A0B0_1" slope="0.00"/>
        <person id="p" x="7.67" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.26" pos="2.47" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="4.00">
        <vehicle id="b" x="21.29" y="-1.60" angle="90.00" type="bike" speed="4.77" pos="16.09" lane="A0B0_1" slope="0.00"/>
        <person id="p" x="9.13" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.46" pos="3.93" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="5.00">
        <vehicle id="b" x="26.27" y="-1.39" angle="82.35" type="bike" speed="5.00" pos="1.49" lane=":B0_1_0" slope="0.00"/>
        <person id="p" x="10.46" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.33" pos="5.26" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="6.00">
        <vehicle id="b" x="30.25" y="0.68" angle="47.18" type="bike" speed="4.67" pos="6.16" lane=":B0_1_0" slope="0.00"/>
        <person id="p" x="11.76" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.30" pos="6.56" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="7.00">
        <vehicle id="b" x="31.60" y="5.61" angle="6.00" type="bike" speed="5.21" pos="0.41" lane="B0B1_1" slope="0.00"/>
        <person id="p" x="13.22" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.46" pos="8.02" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="8.00">
        <vehicle id="b" x="31.60" y="10.25" angle="0.00" type="bike" speed="4.64" pos="5.05" lane="B0B1_1" slope="0.00"/>
        <person id="p" x="14.47" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.25" pos="9.27" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="9.00">
        <vehicle id="b" x="31.60" y="14.95" angle="0.00" type="bike" speed="4.71" pos="9.75" lane="B0B1_1" slope="0.00"/>
        <person id="p" x="15.87" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.40" pos="10.67" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="10.00">
        <vehicle id="b" x="31.60" y="19.64" angle="0.00" type="bike" speed="4.69" pos="14.44" lane="B0B1_1" slope="0.00"/>
        <person id="p" x="17.18" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.31" pos="11.98" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="11.00">
        <person id="p" x="18.43" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.25" pos="13.23" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="12.00">
        <person id="p" x="19.90" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.47" pos="14.70" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="13.00">
        <person id="p" x="21.18" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.27" pos="15.98" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="14.00">
        <person id="p" x="22.51" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.33" pos="17.31" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="15.00">
        <person id="p" x="23.85" y="-4.80" angle="90.00" type="DEFAULT_PEDTYPE" speed="1.34" pos="18.65" edge="A0B0" slope="0.00"/>
    </timestep>
    <timestep time="16.00">
        <person id="p" x="34.80" y="5.56" angle="0.00" type="DEFAULT_PEDTYPE" speed="1.31" pos="0.36" edge="B0B1" slope="0.00"/>
    </timestep>
    <timestep time="17.00">
        <person id="p" x="34.80" y="6.95" angle="0.00" type="DEFAULT_PEDTYPE" speed="1.39" pos="1.75" edge="B0B1" slope="0.00"/>
    </timestep>
    <timestep time="18.00">
        <person id="p" x="34.80" y="8.41" angle="0.00" type="DEFAULT_PEDTYPE" speed="1.45" pos="3.21" edge="B0B1" slope="0.00"/>
    </timestep>
    <timestep time="19.00">
        <person id="p" x="34.80" y="9.62" angle="0.00" type="DEFAULT_PEDTYPE" speed="1.21" pos="4.42" edge="B0B1" slope="0.00"/>
    </timestep>
</fcd-export>
