<?xml version="1.0" encoding="UTF-8"?>
<?xml-stylesheet href="Quillfeather.xsl"?>
<!-- A made-up record of Marisol Quillfeather. -->
<ClinicalDocument xmlns="urn:hl7-org:v3" xmlns:sdtc="urn:hl7-org:sdtc" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <typeId root="2.16.840.1.113883.1.3" extension="POCD_HD000040"/>
  <id root="2.999.1" extension="MR48213x1"/>
  <code code="34133-9" codeSystem="2.16.840.1.113883.6.1"/>
  <title>Summary for QUILLFEATHER, Marisol</title>
  <effectiveTime value="202103091430-0500"/>
  <confidentialityCode code="N" codeSystem="2.16.840.1.113883.5.25"/>
  <recordTarget>
    <patientRole>
      <id nullFlavor="UNK"/>
      <id root="7c1f0a52-93be-4d6a-8e07-5b2c9d41f6aa"/>
      <id root="2.999.2" extension="MR48213"/>
      <id root="2.999.3" extension="250"/>
      <addr><streetAddressLine>12 Larkspur Lane</streetAddressLine><city>Exampleton</city><state>OR</state></addr>
      <telecom value="tel:+1(503)555-0142"/>
      <telecom value="mailto:mq77@example.org"/>
      <patient>
        <name><prefix>Ms.</prefix><given>Marisol</given><given>Active</given><family>Quillfeather</family></name>
        <birthTime value="19770412"/>
        <sdtc:deceasedInd value="true"/>
        <sdtc:deceasedTime value="20210308"/>
        <guardian><guardianPerson><name>Tobias Quillfeather</name></guardianPerson></guardian>
      </patient>
    </patientRole>
  </recordTarget>
  <author>
    <time value="20210309"/>
    <assignedAuthor><id root="2.999.2" extension="MR48213"/><telecom value="tel:5035550142"/></assignedAuthor>
  </author>
  <custodian><assignedCustodian><representedCustodianOrganization><id root="2.999"/></representedCustodianOrganization></assignedCustodian></custodian>
  <legalAuthenticator>
    <time value="20210309"/>
    <signatureCode code="S"/>
    <sdtc:signatureText representation="B64">UXVpbGxmZWF0aGVy</sdtc:signatureText>
    <assignedEntity><id root="2.999.4"/></assignedEntity>
  </legalAuthenticator>
  <component>
    <structuredBody>
      <component>
        <section>
          <title>Problems</title>
          <text>
            <paragraph ID="p1">Ms. Quillfeather (MR48213), born April 12, 1977, has had asthma since 3/1/2021.</paragraph>
            <paragraph>Call 503.555.0142, or write to mq77@example.org or 12 Larkspur Ln.</paragraph>
            <paragraph><linkHtml href="scans/MarisolQuillfeather.pdf">Scan</linkHtml> of 2021-03-01, chart 7c1f0a52-93be-4d6a-8e07-5b2c9d41f6aa</paragraph>
            <paragraph>Portal login: mquillfeather</paragraph>
          </text>
          <entry>
            <observation classCode="OBS" moodCode="EVN">
              <code code="19935-6" codeSystem="2.16.840.1.113883.6.1" displayName="Peak flow of Marisol"/>
              <text><reference value="#p1"/></text>
              <statusCode code="active"/>
              <effectiveTime><low value="20210301"/><width value="7" unit="d"/></effectiveTime>
              <value xsi:type="PQ" value="250" unit="L/min"/>
              <value xsi:type="IVL_TS"><high value="20210302"/></value>
              <value xsi:type="ED" mediaType="application/pdf" representation="B64">UXVpbGxmZWF0aGVy</value>
            </observation>
          </entry>
        </section>
      </component>
    </structuredBody>
  </component>
</ClinicalDocument>
