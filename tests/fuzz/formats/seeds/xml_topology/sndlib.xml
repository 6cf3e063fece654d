<network><meta><unit>MBITPERSEC</unit></meta><networkStructure><nodes coordinatesType="geographical">
<node id="A"><coordinates><x>4.5</x><y>52.2</y></coordinates></node><node id="B"/></nodes>
<links><link id="L"><source>A</source><target>B</target><routingCost>2.5</routingCost>
<preInstalledModule><capacity>10</capacity></preInstalledModule>
<additionalModules><addModule><capacity>100</capacity></addModule></additionalModules></link>
</links></networkStructure></network>
