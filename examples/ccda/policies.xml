<?xml version="1.0" encoding="UTF-8"?>
<!-- A starting point for HL7 C-CDA patient records. To de-identify them, start from ../deidentify. -->
<policies xmlns="urn:xxacf:policy:1" xmlns:h="urn:hl7-org:v3">
  <role name="nurse"/>
  <role name="billing"/>
  <role name="researcher"/>
  <schema id="cda" root="h:ClinicalDocument"/>

  <policy id="nurses-read-the-record">
    <subject role="nurse"/>
    <object schema="cda" xpath="/h:ClinicalDocument"/>
    <operation name="read"/>
    <permission type="grant"/>
  </policy>

  <!-- US social security numbers, the payers section, and comments, which may repeat either. -->
  <policy id="nurses-skip-finances">
    <subject role="nurse"/>
    <object schema="cda" xpath="//h:id[@root = '2.16.840.1.113883.4.1'] | //h:section[h:code/@code = '48768-6'] | //comment()"/>
    <operation name="read"/>
    <permission type="deny" strength="hard"/>
  </policy>

  <policy id="nurses-skip-the-number-elsewhere">
    <subject role="nurse"/>
    <object schema="cda" xpath="//h:id[@root = '2.16.840.1.113883.4.1']/@extension"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="constant" everywhere="true"/>
  </policy>

  <!-- Who to bill, and the payers and encounters sections. -->
  <policy id="billing-reads-payers">
    <subject role="billing"/>
    <object schema="cda" xpath="//h:patientRole/h:addr | //h:patient/h:name | //h:section[h:code/@code = '48768-6' or h:code/@code = '46240-8']"/>
    <operation name="read"/>
    <permission type="grant"/>
  </policy>

  <!-- A finding stands in the narrative too, so the row or item that it points at goes with it. -->
  <policy id="billing-skips-findings">
    <subject role="billing"/>
    <object schema="cda" xpath="//h:observation">
      <follow also="ancestor::h:tr[1] | ancestor::h:item[1] | ancestor::h:paragraph[1]"/>
    </object>
    <operation name="read"/>
    <permission type="deny" strength="hard"/>
  </policy>

  <!-- If a finding points at nothing, any part of its section's narrative may tell of it. -->
  <policy id="billing-skips-unlinked-narrative">
    <subject role="billing"/>
    <object schema="cda" xpath="//h:section[h:entry//h:observation[not(.//h:reference[starts-with(@value, '#')])]]/h:text | //comment()"/>
    <operation name="read"/>
    <permission type="deny" strength="hard"/>
  </policy>

  <!-- A diagnosis may also be repeated as the reason for a visit, in words or as a code. -->
  <policy id="billing-skips-diagnoses-elsewhere">
    <subject role="billing"/>
    <object schema="cda" xpath="//h:observation[h:templateId/@root = '2.16.840.1.113883.10.20.22.4.4' or ancestor::h:encounter]/h:value
        //@*[name() = 'code' or name() = 'displayName'] | //h:observation/h:value/h:originalText/text()"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="constant" everywhere="true"/>
  </policy>

  <!-- Codes alone: no names, ids, dates or free text. -->
  <policy id="researchers-read-codes">
    <subject role="researcher"/>
    <object schema="cda" xpath="//h:entry//@code | //h:entry//@codeSystem | //h:administrativeGenderCode/@code"/>
    <operation name="read"/>
    <permission type="grant"/>
  </policy>

  <!-- The social history section. -->
  <policy id="researchers-skip-social-history">
    <subject role="researcher"/>
    <object schema="cda" xpath="//h:section[h:code/@code = '29762-2']"/>
    <operation name="read"/>
    <permission type="deny" strength="hard"/>
  </policy>

  <!-- A habit such as smoking is often listed as a health concern too. -->
  <policy id="researchers-skip-habits-elsewhere">
    <subject role="researcher"/>
    <object schema="cda" xpath="//h:section[h:code/@code = '29762-2']/h:entry/h:observation/h:value/@code"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="constant" everywhere="true"/>
  </policy>
</policies>
