<shop xmlns="urn:shop" xmlns:e="urn:extra" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
      xsi:schemaLocation="urn:shop shop.xsd" version="1.00" at="2024-02-29T10:00:00Z" by="clerk" e:level="3">
  <!-- the owner comes first -->
  <owner xsi:type="Person" rank="-3">
    <name>Mi<!-- split -->ra</name>
    <phone>555 0100</phone>
    <fax/>
    <born xsi:nil="true"/>
    <home><city>Novi Sad</city><country>RS</country></home>
  </owner>
  <partner xsi:type="Firm"><name>Paper Mill</name><web>https://example.org/a?b#c</web></partner>
  <partner xsi:type="Person" xsi:nil="1"/>
  <partner xsi:type="Person"><name/><web/><born xsi:nil="false">1970-01-01</born></partner>
  <gift kind="e:new"><price currency="EUR">12.5</price><stock/><sizes>S 12 L</sizes></gift>
  <book isbn="123456789X" kind="used"><price currency="EUR">9999</price><stock>49</stock></book>
  <atlas isbn="978-0123456789"><price currency="USD">0.99</price><stock>2</stock></atlas>
  <gift xsi:type="Book" isbn="0123456789"><price currency="EUR">1</price><stock>3</stock></gift>
  <settings>
    <flag/>
    <unit>kg</unit>
    <public>1</public>
  </settings>
  <open>08:00:00</open>
  <close>16:00:00+01:00</close>
  <note>Closed <em>on <em>all</em></em> feast<?later check?> days</note>
  <note/>
  <lax free="yes" e:level="9">loose <e:term>P1Y</e:term><other xsi:type="xs:int">7</other><unknown a="b"><e:seal>00</e:seal></unknown></lax>
  <skip any="thing"><e:term>not a duration</e:term><free xsi:type="no:type">text</free></skip>
  <e:seal>CAFE</e:seal>
  <e:term>PT5M</e:term>
</shop>
