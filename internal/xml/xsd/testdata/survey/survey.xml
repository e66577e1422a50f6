<survey xmlns="urn:survey" xmlns:v="urn:survey" xmlns:x="urn:other" xmlns:money="urn:money" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" version="1.1" profile="v:full">
  <build>
    <properties><jdk.level>17</jdk.level><empty/></properties>
    <offline/>
    <name>coast</name>
  </build>
  <Folder v:id="f1" x:href="#r1">
    <description>The <x:em>north</x:em> shore</description>
    <Ring v:id="r1" near="r2 f1" color="7f00ff00"><pos>1 2</pos><pos>3 unknown</pos><pos>-1e3 INF</pos><pos>1 2</pos></Ring>
    <Folder><Ring v:id="r2" xsi:nil="true" nilReason="other:flooded"/></Folder>
  </Folder>
  <Ring near="r1"><posList/></Ring>
  <reading>
    <text>High <b>and <b>rising</b></b><br/>
      <b/> at noon</text>
    <when value="2021-03-04T12:00:00+01:00"/>
    <value xsi:type="xs:unsignedByte">7</value>
    <value xsi:type="Moment">1999</value>
    <value xsi:nil="1"/>
  </reading>
  <cost unit="eur" period="y1" decimals="INF">12.50</cost>
  <cost unit="usd" period="y1" decimals="-3">14000</cost>
  <unit id="eur"><measure>money:EUR</measure></unit>
  <unit id="usd"><measure>money:USD</measure><measure>money:CAD</measure></unit>
  <cost unit="eur" period="all" xsi:nil="true"/>
  <cost unit="usd" period="all">0</cost>
  <share unit="eur" period="all">0.25</share>
  <period id="y1"><start>2021-01</start><length>P1Y</length></period>
  <period id="all"><forever/></period>
  <extensions>
    <x:track>
      <x:pulse>61</x:pulse>
      <Ring v:id="r3"><posList>0 0</posList></Ring>
    </x:track>
  </extensions>
</survey>
