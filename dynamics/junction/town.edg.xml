<!-- The main street swings out to make room for turning left. -->
<edges>
    <edge id="from_west" from="west" to="west_fork" type="street"/>
    <edge id="west_in" from="west_fork" to="center" type="approach" shape="-55,1.6 0,1.6"/>
    <edge id="west_out" from="center" to="west_fork" type="street" shape="0,1.6 -55,1.6"/>
    <edge id="to_west" from="west_fork" to="west" type="street"/>
    <edge id="from_east" from="east" to="east_fork" type="street"/>
    <edge id="east_in" from="east_fork" to="center" type="approach" shape="55,-1.6 0,-1.6"/>
    <edge id="east_out" from="center" to="east_fork" type="street" shape="0,-1.6 55,-1.6"/>
    <edge id="to_east" from="east_fork" to="east" type="street"/>
    <edge id="from_north" from="north" to="center" type="street"/>
    <edge id="to_north" from="center" to="north" type="street"/>
    <edge id="from_south" from="south" to="center" type="street"/>
    <edge id="to_south" from="center" to="south" type="street"/>
</edges>
