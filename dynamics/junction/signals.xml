<?xml version="1.0" encoding="UTF-8"?>

<!-- generated on 2026-12-24T18:14:34.359601+00:00 by Eclipse SUMO sumo 1.29.0
<sumoConfiguration xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/sumoConfiguration.xsd">

    <input>
        <net-file value="town.net.xml.gz"/>
        <route-files value="trips.rou.xml"/>
        <additional-files value="town.add.xml"/>
    </input>

    <output>
        <fcd-output value="fcd.xml.gz"/>
        <fcd-output.attributes value="x,y,angle,type,speed"/>
    </output>

    <time>
        <end value="90.1"/>
        <step-length value="0.1"/>
    </time>

    <processing>
        <lateral-resolution value="0.8"/>
    </processing>

    <report>
        <no-step-log value="true"/>
    </report>

    <fcd_device>
        <device.fcd.begin value="60"/>
        <device.fcd.period value="0.2"/>
    </fcd_device>

    <random_number>
        <seed value="3"/>
    </random_number>

</sumoConfiguration>
-->

<tlsStates xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/tlsstates_file.xsd">
    <tlsState time="0.00" id="center" programID="0" phase="0" state="rrrrrgGgGgrrrrrgGgGgGrGr"/>
    <tlsState time="13.00" id="center" programID="0" phase="1" state="rrrrrgGgGgrrrrrgGgGgrrrr"/>
    <tlsState time="17.00" id="center" programID="0" phase="2" state="rrrrryyyyyrrrrryyyyyrrrr"/>
    <tlsState time="20.00" id="center" programID="0" phase="3" state="rrrrrrrrrrrrrrrrrrrrrrrr"/>
    <tlsState time="21.00" id="center" programID="0" phase="4" state="gGgGgrrrrrgGgGgrrrrrrGrG"/>
    <tlsState time="34.00" id="center" programID="0" phase="5" state="gGgGgrrrrrgGgGgrrrrrrrrr"/>
    <tlsState time="38.00" id="center" programID="0" phase="6" state="yyyyyrrrrryyyyyrrrrrrrrr"/>
    <tlsState time="41.00" id="center" programID="0" phase="7" state="rrrrrrrrrrrrrrrrrrrrrrrr"/>
    <tlsState time="42.00" id="center" programID="0" phase="0" state="rrrrrgGgGgrrrrrgGgGgGrGr"/>
    <tlsState time="55.00" id="center" programID="0" phase="1" state="rrrrrgGgGgrrrrrgGgGgrrrr"/>
    <tlsState time="59.00" id="center" programID="0" phase="2" state="rrrrryyyyyrrrrryyyyyrrrr"/>
    <tlsState time="62.00" id="center" programID="0" phase="3" state="rrrrrrrrrrrrrrrrrrrrrrrr"/>
    <tlsState time="63.00" id="center" programID="0" phase="4" state="gGgGgrrrrrgGgGgrrrrrrGrG"/>
    <tlsState time="76.00" id="center" programID="0" phase="5" state="gGgGgrrrrrgGgGgrrrrrrrrr"/>
    <tlsState time="80.00" id="center" programID="0" phase="6" state="yyyyyrrrrryyyyyrrrrrrrrr"/>
    <tlsState time="83.00" id="center" programID="0" phase="7" state="rrrrrrrrrrrrrrrrrrrrrrrr"/>
    <tlsState time="84.00" id="center" programID="0" phase="0" state="rrrrrgGgGgrrrrrgGgGgGrGr"/>
</tlsStates>
