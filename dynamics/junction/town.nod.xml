<nodes>
    <node id="center" x="0" y="0" type="traffic_light" radius="7"/>
    <node id="west" x="-150" y="0"/>
    <node id="west_fork" x="-55" y="0" radius="6"/>
    <node id="east_fork" x="55" y="0" radius="6"/>
    <node id="east" x="150" y="0"/>
    <node id="north" x="0" y="130"/>
    <node id="south" x="0" y="-130"/>
</nodes>
