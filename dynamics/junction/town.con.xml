<connections>
    <connection from="west_in" to="to_south" fromLane="1" toLane="1"/>
    <connection from="west_in" to="east_out" fromLane="1" toLane="1"/>
    <connection from="west_in" to="to_south" fromLane="2" toLane="2"/>
    <connection from="west_in" to="east_out" fromLane="2" toLane="2"/>
    <connection from="west_in" to="to_north" fromLane="3" toLane="2"/>
    <connection from="east_in" to="to_north" fromLane="1" toLane="1"/>
    <connection from="east_in" to="west_out" fromLane="1" toLane="1"/>
    <connection from="east_in" to="to_north" fromLane="2" toLane="2"/>
    <connection from="east_in" to="west_out" fromLane="2" toLane="2"/>
    <connection from="east_in" to="to_south" fromLane="3" toLane="2"/>
    <connection from="from_north" to="west_out" fromLane="1" toLane="1"/>
    <connection from="from_north" to="to_south" fromLane="1" toLane="1"/>
    <connection from="from_north" to="west_out" fromLane="2" toLane="2"/>
    <connection from="from_north" to="to_south" fromLane="2" toLane="2"/>
    <connection from="from_north" to="east_out" fromLane="2" toLane="2"/>
    <connection from="from_south" to="east_out" fromLane="1" toLane="1"/>
    <connection from="from_south" to="to_north" fromLane="1" toLane="1"/>
    <connection from="from_south" to="east_out" fromLane="2" toLane="2"/>
    <connection from="from_south" to="to_north" fromLane="2" toLane="2"/>
    <connection from="from_south" to="west_out" fromLane="2" toLane="2"/>
    <crossing node="center" edges="west_in west_out" width="3.5"/>
    <crossing node="center" edges="east_in east_out" width="3.5"/>
    <crossing node="center" edges="from_north to_north" width="3.5"/>
    <crossing node="center" edges="from_south to_south" width="3.5"/>
</connections>
