<policies xmlns="urn:xxacf:policy:1" xmlns:h="urn:hl7-org:v3">
  <role name="staff"/><role name="nurse" extends="staff"/><role name="doctor" extends="staff"/><role name="researcher"/>
  <user id="ana" roles="nurse researcher"/>
  <schema id="cda" root="h:ClinicalDocument"/>
  <policy id="all"><subject role="staff"/><object schema="cda"/><operation name="read"/><permission type="grant"/></policy>
  <policy id="private"><subject role="staff"/><object schema="cda" xpath="//h:addr | //h:telecom/@value | //h:birthTime | //comment()"/><operation name="read"/><permission type="deny"/></policy>
  <policy id="social-history"><subject role="nurse"/><object schema="cda" xpath="//h:section[h:code/@code='29762-2']"/><operation name="read"/><permission type="deny"/>
    <condition operation="not"><predicate name="expr">workflow.state == "admitted"</predicate></condition></policy>
  <policy id="doctors"><subject role="doctor"/><object schema="cda" xpath="//h:patientRole"/><operation name="read"/><permission type="grant"/></policy>
  <policy id="codes"><subject role="researcher"/><object schema="cda" xpath="//h:observation/h:code/@code"/><operation name="read"/><permission type="grant"/></policy>
</policies>
