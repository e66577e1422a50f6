<policies xmlns="urn:xxacf:policy:1" xmlns:n="urn:example:note" default="grant">
  <role name="reader"/>
  <role name="other"/>
  <user id="reader" roles="reader"/>
  <user id="other" roles="other"/>
  <schema id="note" root="n:note"/>
  <policy id="reader">
    <subject role="reader"/>
    <object schema="note" xpath="//n:private | //n:nobody | //@private"/>
    <operation name="read"/>
    <permission type="deny"/>
  </policy>
  <policy id="other">
    <subject role="other"/>
    <object schema="note" xpath="//n:nobody | //n:own | //@own | //n:mixed/text()[2] | /comment()"/>
    <operation name="read"/>
    <permission type="deny"/>
  </policy>
</policies>
