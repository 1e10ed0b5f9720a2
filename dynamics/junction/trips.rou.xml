<routes>
    <vType id="car" vClass="passenger" length="4.4" sigma="0.1" minGap="2"/>
    <vType id="van" vClass="delivery" length="5.6" sigma="0.1"/>
    <vType id="bus" vClass="bus" sigma="0.1"/>
    <vType id="bicycle" vClass="bicycle" length="1.8" minGap="1" sigma="0.1" latAlignment="center" lcSublane="0" lcSpeedGain="0"/>
    <trip id="cyclist1" type="bicycle" depart="20" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="cyclist2" type="bicycle" depart="22" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="car1" type="car" depart="24" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="cyclist3" type="bicycle" depart="24" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="car2" type="car" depart="27" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="cyclist4" type="bicycle" depart="27" from="from_west" to="to_south" departLane="best" departSpeed="max"/>
    <trip id="cyclist5" type="bicycle" depart="28" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="car3" type="car" depart="29" from="from_west" to="to_north" departLane="best" departSpeed="max"/>
    <trip id="cyclist6" type="bicycle" depart="31" from="from_east" to="to_north" departLane="best" departSpeed="max"/>
    <trip id="car4" type="car" depart="33" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="cyclist7" type="bicycle" depart="33" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="car5" type="car" depart="34" from="from_east" to="to_south" departLane="best" departSpeed="max"/>
    <trip id="cyclist8" type="bicycle" depart="35" from="from_north" to="to_south" departLane="best" departSpeed="max"/>
    <trip id="cyclist9" type="bicycle" depart="36" from="from_south" to="to_north" departLane="best" departSpeed="max"/>
    <trip id="car6" type="car" depart="38" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="cyclist10" type="bicycle" depart="39" from="from_north" to="to_south" departLane="best" departSpeed="max"/>
    <person id="walker3" depart="40" departPos="-10"><walk from="east_in" to="west_out" arrivalPos="32"/></person>
    <trip id="cyclist11" type="bicycle" depart="41" from="from_south" to="to_north" departLane="best" departSpeed="max"/>
    <person id="walker1" depart="42" departPos="-8"><walk from="west_in" to="east_out" arrivalPos="32"/></person>
    <trip id="car7" type="car" depart="42" from="from_north" to="to_south" departLane="best" departSpeed="max"/>
    <person id="walker2" depart="43" departPos="-14"><walk from="west_in" to="east_out" arrivalPos="32"/></person>
    <trip id="car8" type="car" depart="43" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="car9" type="car" depart="44" from="from_south" to="to_north" departLane="best" departSpeed="max"/>
    <trip id="cyclist12" type="bicycle" depart="44" from="from_south" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="cyclist13" type="bicycle" depart="46" from="from_north" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="car10" type="car" depart="47" from="from_north" to="to_south" departLane="best" departSpeed="max"/>
    <trip id="car11" type="car" depart="48" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <person id="walker5" depart="50" departPos="-8"><walk from="from_south" to="to_north" arrivalPos="60"/></person>
    <person id="walker7" depart="50" departPos="-25"><walk from="east_in" to="to_north" arrivalPos="60"/></person>
    <trip id="car12" type="car" depart="50" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <person id="walker4" depart="52" departPos="-9"><walk from="from_north" to="to_south" arrivalPos="60"/></person>
    <trip id="car13" type="car" depart="52" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <person id="walker6" depart="53" departPos="-15"><walk from="from_south" to="to_north" arrivalPos="60"/></person>
    <trip id="car14" type="car" depart="53" from="from_south" to="to_north" departLane="best" departSpeed="max"/>
    <person id="walker8" depart="55" departPos="22"><walk from="west_out" to="to_north" arrivalPos="50"/></person>
    <trip id="bus" type="bus" depart="56" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <person id="walker9" depart="56" departPos="30"><walk from="to_south" to="west_in" arrivalPos="3"/></person>
    <trip id="car15" type="car" depart="56" from="from_north" to="to_south" departLane="best" departSpeed="max"/>
    <trip id="cyclist14" type="bicycle" depart="56" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <person id="walker10" depart="57" departPos="16"><walk from="east_out" to="to_south" arrivalPos="60"/></person>
    <trip id="van" type="van" depart="57" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <person id="walker11" depart="58" departPos="18"><walk from="to_north" to="east_in" arrivalPos="3"/></person>
    <trip id="cyclist15" type="bicycle" depart="58" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="car16" type="car" depart="61" from="from_south" to="to_north" departLane="best" departSpeed="max"/>
    <trip id="car17" type="car" depart="64" from="from_west" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="car18" type="car" depart="66" from="from_east" to="to_west" departLane="best" departSpeed="max"/>
    <trip id="car19" type="car" depart="70" from="from_north" to="to_east" departLane="best" departSpeed="max"/>
    <trip id="car20" type="car" depart="72" from="from_east" to="to_north" departLane="best" departSpeed="max"/>
    <trip id="car21" type="car" depart="74" from="from_south" to="to_north" departLane="best" departSpeed="max"/>
    <trip id="car22" type="car" depart="76" from="from_west" to="to_south" departLane="best" departSpeed="max"/>
</routes>
