<policies xmlns="urn:xxacf:policy:1">
  <role name="tester"/>
  <schema id="order" root="order"/>
  <policy id="all">
    <subject role="tester"/><object schema="order"/><operation name="read"/><permission type="grant"/>
  </policy>
  <policy id="cards">
    <subject role="tester"/><object schema="order" xpath="//card"/><operation name="read"/><permission type="mask"/>
    <mask name="card"><parameter name="left" value="6"/></mask>
  </policy>
</policies>
