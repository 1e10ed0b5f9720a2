<types>
    <type id="street" numLanes="1" speed="11" width="3.2" disallow="pedestrian bicycle" sidewalkWidth="3" bikeLaneWidth="1.9"/>
    <type id="approach" numLanes="2" speed="11" width="3.2" disallow="pedestrian bicycle" sidewalkWidth="3" bikeLaneWidth="1.9"/>
</types>
