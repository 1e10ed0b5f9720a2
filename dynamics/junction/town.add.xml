<additional>
    <timedEvent type="SaveTLSSwitchStates" dest="signals.xml"/>
    <!-- The park -->
    <poly id="park1" type="park" fill="1" shape="8,9 92,9 92,84 8,84"/>
    <poly id="water2" type="water" fill="1" shape="67,46 68.2,48.9 67.2,51.4 63.9,53.1 59.5,54 55.4,54.4 52,54.5 48.6,54.4 44.5,54 40.1,53.1 36.8,51.4 35.8,48.9 37,46 39.2,43.1 41.2,40.6 42.6,38.9 44.5,38 47.7,37.6 52,37.5 56.3,37.6 59.5,38 61.4,38.9 62.8,40.6 64.8,43.1"/>
    <poly id="sidewalk3" type="sidewalk" fill="1" shape="15.9,18.4 15.9,18.4 24.3,22.6 24.3,22.6 32.7,26.5 32.7,26.5 41.1,30 41.2,30 49.6,32.8 49.7,32.8 58.1,34.8 58.2,34.8 66.6,36.1 66.7,36.1 75.1,36.4 75.3,36.4 83.7,36 83.8,36 92.2,34.9 91.8,32.5 83.5,33.6 75.2,34 66.9,33.7 58.6,32.5 50.3,30.5 42,27.7 33.7,24.3 25.3,20.4 16.9,16.2 8.5,11.9 7.5,14.1"/>
    <poi id="tree4" type="tree" x="14" y="26"/>
    <poi id="tree5" type="tree" x="13" y="39"/>
    <poi id="tree6" type="tree" x="14" y="52"/>
    <poi id="tree7" type="tree" x="13" y="66"/>
    <poi id="tree8" type="tree" x="15" y="79"/>
    <poi id="tree9" type="tree" x="28" y="14"/>
    <poi id="tree10" type="tree" x="40" y="15"/>
    <poi id="tree11" type="tree" x="52" y="14"/>
    <poi id="tree12" type="tree" x="64" y="15"/>
    <poi id="tree13" type="tree" x="76" y="14"/>
    <poi id="tree14" type="tree" x="88" y="15"/>
    <poi id="tree15" type="tree" x="27" y="38"/>
    <poi id="tree16" type="tree" x="30" y="60"/>
    <poi id="tree17" type="tree" x="44" y="68"/>
    <poi id="tree18" type="tree" x="60" y="66"/>
    <poi id="tree19" type="tree" x="77" y="48"/>
    <poi id="tree20" type="tree" x="84" y="62"/>
    <poi id="tree21" type="tree" x="72" y="78"/>
    <poi id="tree22" type="tree" x="48" y="80"/>
    <poi id="tree23" type="tree" x="86" y="24"/>
    <poi id="tree24" type="tree" x="86" y="78"/>
    <poi id="fir25" type="fir" x="24" y="72"/>
    <poi id="fir26" type="fir" x="35" y="76"/>
    <poi id="fir27" type="fir" x="72" y="60"/>
    <poi id="fir28" type="fir" x="66" y="72"/>
    <!-- The blocks of the town center -->
    <poly id="square30" type="square" fill="1" shape="-60,8 -8,8 -8,12 -60,12"/>
    <poly id="square31" type="square" fill="1" shape="-12,8 -8,8 -8,62 -12,62"/>
    <poly id="building32" type="building" fill="1" shape="-12,12 -12,36 -24,36 -24,24 -38,24 -38,12"><param key="building:levels" value="4"/></poly>
    <poly id="building33" type="building" fill="1" shape="-58,12 -38.3,12 -38.3,24 -58,24"><param key="building:levels" value="3"/></poly>
    <poly id="building34" type="building" fill="1" shape="-23,36.3 -12,36.3 -12,60 -23,60"><param key="building:levels" value="3"/></poly>
    <!-- Houses in their gardens -->
    <poly id="garden35" type="garden" fill="1" shape="8,-130 150,-130 150,-8 8,-8"/>
    <poly id="garden36" type="garden" fill="1" shape="-150,-130 -8,-130 -8,-8 -150,-8"/>
    <poly id="garden37" type="garden" fill="1" shape="-150,8 -62,8 -62,60 -150,60"/>
    <poly id="garden38" type="garden" fill="1" shape="95,8 150,8 150,60 95,60"/>
    <poly id="garden39" type="garden" fill="1" shape="-50,64 -8,64 -8,130 -50,130"/>
    <poly id="garden40" type="garden" fill="1" shape="8,87 50,87 50,130 8,130"/>
    <poly id="building41" type="building" fill="1" shape="19.5,-26.2 32.5,-26.2 32.5,-17.8 19.5,-17.8"><param key="building:levels" value="2"/></poly>
    <poly id="building42" type="building" fill="1" shape="40.5,-26.5 51.5,-26.5 51.5,-17.5 40.5,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building43" type="building" fill="1" shape="60,-26.5 72,-26.5 72,-17.5 60,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building44" type="building" fill="1" shape="79,-26.5 93,-26.5 93,-17.5 79,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building45" type="building" fill="1" shape="99,-26.5 113,-26.5 113,-17.5 99,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building46" type="building" fill="1" shape="119.5,-26.2 132.5,-26.2 132.5,-17.8 119.5,-17.8"><param key="building:levels" value="2"/></poly>
    <poly id="building47" type="building" fill="1" shape="137,-26.5 149,-26.5 149,-17.5 137,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building48" type="building" fill="1" shape="-48,-26.5 -36,-26.5 -36,-17.5 -48,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building49" type="building" fill="1" shape="-68,-26.5 -56,-26.5 -56,-17.5 -68,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building50" type="building" fill="1" shape="-89,-26.5 -75,-26.5 -75,-17.5 -89,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building51" type="building" fill="1" shape="-107.5,-26.5 -96.5,-26.5 -96.5,-17.5 -107.5,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building52" type="building" fill="1" shape="-128,-26.5 -116,-26.5 -116,-17.5 -128,-17.5"><param key="building:levels" value="2"/></poly>
    <poly id="building53" type="building" fill="1" shape="-147.5,-26.2 -134.5,-26.2 -134.5,-17.8 -147.5,-17.8"><param key="building:levels" value="2"/></poly>
    <poly id="building54" type="building" fill="1" shape="-79.5,16.5 -68.5,16.5 -68.5,25.5 -79.5,25.5"><param key="building:levels" value="2"/></poly>
    <poly id="building55" type="building" fill="1" shape="-99.5,16.5 -88.5,16.5 -88.5,25.5 -99.5,25.5"><param key="building:levels" value="2"/></poly>
    <poly id="building56" type="building" fill="1" shape="-120.5,16.8 -107.5,16.8 -107.5,25.2 -120.5,25.2"><param key="building:levels" value="2"/></poly>
    <poly id="building57" type="building" fill="1" shape="-142,16.5 -130,16.5 -130,25.5 -142,25.5"><param key="building:levels" value="2"/></poly>
    <poly id="building58" type="building" fill="1" shape="100.5,16.5 111.5,16.5 111.5,25.5 100.5,25.5"><param key="building:levels" value="2"/></poly>
    <poly id="building59" type="building" fill="1" shape="117.5,16.8 130.5,16.8 130.5,25.2 117.5,25.2"><param key="building:levels" value="2"/></poly>
    <poly id="building60" type="building" fill="1" shape="136,16.5 148,16.5 148,25.5 136,25.5"><param key="building:levels" value="2"/></poly>
    <poly id="building61" type="building" fill="1" shape="16.5,-51.5 25.5,-51.5 25.5,-40.5 16.5,-40.5"><param key="building:levels" value="2"/></poly>
    <poly id="building62" type="building" fill="1" shape="-25.5,-55.5 -16.5,-55.5 -16.5,-44.5 -25.5,-44.5"><param key="building:levels" value="2"/></poly>
    <poly id="building63" type="building" fill="1" shape="16.8,-74.5 25.2,-74.5 25.2,-61.5 16.8,-61.5"><param key="building:levels" value="2"/></poly>
    <poly id="building64" type="building" fill="1" shape="-25.2,-78.5 -16.8,-78.5 -16.8,-65.5 -25.2,-65.5"><param key="building:levels" value="2"/></poly>
    <poly id="building65" type="building" fill="1" shape="16.5,-95.5 25.5,-95.5 25.5,-84.5 16.5,-84.5"><param key="building:levels" value="2"/></poly>
    <poly id="building66" type="building" fill="1" shape="-25.5,-99.5 -16.5,-99.5 -16.5,-88.5 -25.5,-88.5"><param key="building:levels" value="2"/></poly>
    <poly id="building67" type="building" fill="1" shape="16.5,-117.5 25.5,-117.5 25.5,-106.5 16.5,-106.5"><param key="building:levels" value="2"/></poly>
    <poly id="building68" type="building" fill="1" shape="-25.5,-122 -16.5,-122 -16.5,-110 -25.5,-110"><param key="building:levels" value="2"/></poly>
    <poly id="building69" type="building" fill="1" shape="-25.5,68.5 -16.5,68.5 -16.5,79.5 -25.5,79.5"><param key="building:levels" value="2"/></poly>
    <poly id="building70" type="building" fill="1" shape="-25.5,88 -16.5,88 -16.5,102 -25.5,102"><param key="building:levels" value="2"/></poly>
    <poly id="building71" type="building" fill="1" shape="-25.2,109.5 -16.8,109.5 -16.8,122.5 -25.2,122.5"><param key="building:levels" value="2"/></poly>
    <poly id="building72" type="building" fill="1" shape="16.8,91.5 25.2,91.5 25.2,104.5 16.8,104.5"><param key="building:levels" value="2"/></poly>
    <poly id="building73" type="building" fill="1" shape="16.8,111.5 25.2,111.5 25.2,124.5 16.8,124.5"><param key="building:levels" value="2"/></poly>
    <poi id="tree74" type="tree" x="36" y="-14"/>
    <poi id="tree75" type="tree" x="56" y="-14"/>
    <poi id="tree76" type="tree" x="76" y="-13"/>
    <poi id="tree77" type="tree" x="96" y="-13"/>
    <poi id="tree78" type="tree" x="116" y="-13"/>
    <poi id="tree79" type="tree" x="-52" y="-14"/>
    <poi id="tree80" type="tree" x="-72" y="-13"/>
    <poi id="tree81" type="tree" x="-92" y="-13"/>
    <poi id="tree82" type="tree" x="-112" y="-13"/>
    <poi id="tree83" type="tree" x="12" y="-35"/>
    <poi id="tree84" type="tree" x="12" y="-57"/>
    <poi id="tree85" type="tree" x="12" y="-79"/>
    <poi id="tree86" type="tree" x="12" y="-101"/>
    <poi id="tree87" type="tree" x="-12" y="-61"/>
    <poi id="tree88" type="tree" x="-12" y="-83"/>
    <poi id="tree89" type="tree" x="-12" y="-105"/>
    <poi id="tree90" type="tree" x="-84" y="13"/>
    <poi id="tree91" type="tree" x="-104" y="13"/>
    <poi id="tree92" type="tree" x="-125" y="13"/>
    <poi id="tree93" type="tree" x="-64" y="15"/>
    <poi id="tree94" type="tree" x="115" y="13"/>
    <poi id="tree95" type="tree" x="133" y="13"/>
    <poi id="tree96" type="tree" x="-12" y="85"/>
    <poi id="tree97" type="tree" x="-12" y="106"/>
    <poi id="tree98" type="tree" x="12" y="108"/>
    <poi id="tree99" type="tree" x="40" y="-42"/>
    <poi id="tree100" type="tree" x="58" y="-38"/>
    <poi id="tree101" type="tree" x="75" y="-46"/>
    <poi id="tree102" type="tree" x="98" y="-37"/>
    <poi id="tree103" type="tree" x="42" y="-70"/>
    <poi id="tree104" type="tree" x="-60" y="-42"/>
    <poi id="tree105" type="tree" x="-85" y="-38"/>
    <poi id="tree106" type="tree" x="-45" y="-66"/>
    <poi id="tree107" type="tree" x="-36" y="36"/>
    <poi id="tree108" type="tree" x="-48" y="44"/>
    <poi id="tree109" type="tree" x="-78" y="40"/>
    <poi id="tree110" type="tree" x="-100" y="38"/>
    <poi id="tree111" type="tree" x="-36" y="76"/>
    <poi id="tree112" type="tree" x="112" y="40"/>
    <poi id="tree113" type="tree" x="130" y="44"/>
</additional>
