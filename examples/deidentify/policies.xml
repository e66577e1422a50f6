<?xml version="1.0" encoding="UTF-8"?>
<!-- A starting point for de-identifying HL7 C-CDA records. README.md says what it does not find. -->
<!DOCTYPE policies [
  <!ENTITY patient "/*/h:recordTarget/h:patientRole">
  <!ENTITY hasNumber "h:id[@extension != '' and not(@nullFlavor)]">

  <!-- The patient, and those who may share a name, a home or a number with them. -->
  <!ENTITY household "(&patient;/*[not(self::h:providerOrganization)] | //sdtc:patient
      | //h:relatedEntity | //h:relatedSubject | //h:associatedEntity/*[not(self::h:scopingOrganization)]
      | //h:participant[@typeCode = 'COV' or @typeCode = 'HLD']
      | //h:assignedEntity[h:code/@code = 'GUAR' or h:code/@code = 'PAT'])/descendant-or-self::*">

  <!ENTITY isPersonName "self::h:name[h:given or h:family or parent::h:patient or parent::h:subject or parent::h:informationRecipient
      or contains(local-name(..), 'Person') or ../../../@typeCode = 'COV' or ../../../@typeCode = 'HLD']">
  <!ENTITY isAddress "self::h:addr or self::h:value[substring-after(@xsi:type, ':') = 'AD' or @xsi:type = 'AD']">

  <!ENTITY freeText "(//text() | //@*[name() != 'value'])">
  <!ENTITY asWords "'ABCDEFGHIJKLMNOPQRSTUVWXYZ,.:;!?()/_-', 'abcdefghijklmnopqrstuvwxyz           '">
  <!ENTITY surname "normalize-space(translate(&patient;/h:patient/h:name/h:family, &asWords;))">

  <!-- What is cut out of free text, however it is punctuated. -->
  <!ENTITY month "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)">
  <!ENTITY day "\d\d?(?:st|nd|rd|th)?">
  <!ENTITY wordDate "(?i:\b(?:&day;(?:\s+of)?[\s./-]*&month;(?:[\s,./-]*\d{2,4})?|&month;[\s,./-]*(?:(?:of\s+)?\d{4}|(?:the\s+)?&day;(?:[\s,./-]+\d{4})?))\b)">
  <!ENTITY numberDate "\b(?:\d{1,4}/\d\d?/\d{1,4}|\d{1,4}-\d\d?-\d{1,4}|\d\d?\.\d\d?\.\d{2,4}|\d{4}\.\d\d?\.\d\d?|\d\d?[/-](?:19|20)\d\d\b|(?:19|20)\d\d[/-]?[01]\d\b)">
  <!ENTITY phone "\+\d[\d ().-]{6,}\d|\(?\d{3}\)?[\s./-]*\d{3}[\s./-]*\d{4}|\b\d{3}[ .-]\d{4}\b|\b0\d{1,4}(?:[ ./-]\d{2,6}){2,4}">
  <!ENTITY number "\d{7}|\d{3}[ .-]\d\d[ .-]\d{4}">
  <!ENTITY street "\b\d+\s+(?:[A-Z][\w.]*\s+){1,3}(?i:st|street|ave|avenue|rd|road|dr|drive|ln|lane|blvd|boulevard|ct|court|way|pl|place)\b">
  <!ENTITY online "@[\w-]+\.\w+|://\S+">
]>
<policies xmlns="urn:xxacf:policy:1" xmlns:h="urn:hl7-org:v3" xmlns:sdtc="urn:hl7-org:sdtc"
          xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <role name="researcher"/>
  <schema id="cda" root="h:ClinicalDocument"/>

  <policy id="researchers-read-the-record">
    <subject role="researcher"/>
    <object schema="cda" xpath="/h:ClinicalDocument"/>
    <operation name="read"/>
    <permission type="grant"/>
  </policy>

  <!-- What no mask can look into: attachments, signatures, comments and vendors' own markup. -->
  <policy id="skip-opaque-content">
    <subject role="researcher"/>
    <object schema="cda" xpath="//comment() | //processing-instruction() | //@xsi:schemaLocation
        | //h:nonXMLBody/h:text/text() | //h:observationMedia/h:value/text() | //h:thumbnail | //sdtc:signatureText | //@integrityCheck
        | //*[contains(@representation, 'B64') or @compression or @mediaType != 'text/plain' and @mediaType != 'text/x-hl7-text+xml']/text()
        | //*[not(self::h:* or self::sdtc:*)]"/>
    <operation name="read"/>
    <permission type="deny" strength="hard"/>
  </policy>

  <!-- 1. Identifiers. These masks are hard, so they win over those of part 3. -->

  <!-- Everyone's names, addresses and phones, and links to files. A state and a country stay. -->
  <policy id="blank-contacts">
    <subject role="researcher"/>
    <object schema="cda" xpath="//*[&isPersonName; or &isAddress; or self::h:given or self::h:family]//text()[not(parent::h:state or parent::h:country)]
        | //h:telecom/@value | //sdtc:telecom/@value | //h:value[contains(@xsi:type, 'TEL') or contains(@xsi:type, 'URL')]/@value
        | (//h:reference/@value | //@href)[not(starts-with(., '#'))]"/>
    <operation name="read"/>
    <permission type="mask" strength="hard"/>
    <mask name="constant"/>
  </policy>

  <policy id="blank-household-everywhere">
    <subject role="researcher"/>
    <object schema="cda" xpath="&household;[&isPersonName; or self::h:addr]//text()[not(parent::h:prefix or parent::h:suffix
            or parent::h:state or parent::h:country or parent::h:direction or parent::h:unitType or parent::h:streetNameType)]
        | &household;[local-name() = 'telecom']/@value"/>
    <operation name="read"/>
    <permission type="mask" strength="hard"/>
    <mask name="constant" everywhere="true"/>
  </policy>

  <!-- Every id gets a pseudonym, so that records still join. A root must stay an OID or a UUID. -->
  <policy id="hash-id-extensions">
    <subject role="researcher"/>
    <object schema="cda" xpath="//*[not(self::h:typeId or local-name() = 'templateId')]/@extension"/>
    <operation name="read"/>
    <permission type="mask" strength="hard"/>
    <mask name="hash"><parameter name="key" value="study"/><parameter name="length" value="20"/></mask>
  </policy>

  <policy id="hash-household-visit-and-insurance-ids-everywhere">
    <subject role="researcher"/>
    <object schema="cda" xpath="(&household; | //h:encompassingEncounter/* | //h:section[h:code/@code = '48768-6']//*)[local-name() = 'id']/@extension"/>
    <operation name="read"/>
    <permission type="mask" strength="hard"/>
    <mask name="hash" everywhere="true"><parameter name="key" value="study"/><parameter name="length" value="20"/></mask>
  </policy>

  <policy id="replace-id-roots">
    <subject role="researcher"/>
    <object schema="cda" xpath="//*[not(self::h:typeId or local-name() = 'templateId')]/@root"/>
    <operation name="read"/>
    <permission type="mask" strength="hard"/>
    <mask name="pseudonym"><parameter name="key" value="study"/><parameter name="generator" value="uuid"/></mask>
  </policy>

  <policy id="replace-household-id-roots-everywhere">
    <subject role="researcher"/>
    <object schema="cda" xpath="&household;[local-name() = 'id']/@root"/>
    <operation name="read"/>
    <permission type="mask" strength="hard"/>
    <mask name="pseudonym" everywhere="true"><parameter name="key" value="study"/><parameter name="generator" value="uuid"/></mask>
  </policy>

  <!-- 2. What no mask or echo may change. Where a rule of part 1 selects the same node, that wins. -->

  <policy id="keep-codes-and-structure">
    <subject role="researcher"/>
    <object schema="cda" xpath="//h:typeId/@* | //h:templateId/@* | //sdtc:templateId/@* | //h:digits/text()
        | //@*[contains(' code codeSystem codeSystemVersion valueSet valueSetVersion unit currency nullFlavor
            classCode moodCode typeCode determinerCode contextControlCode contextConductionInd negationInd inversionInd
            use qualifier partType operator inclusive inverted displayable isNotOrdered unsorted alignment institutionSpecified
            distributionType probability period denominator mediaType representation language compression integrityCheckAlgorithm
            ID IDREF referencedObject headers styleCode listType revised align valign frame rules scope
            width border span colspan rowspan cellpadding cellspacing ', concat(' ', local-name(), ' '))]
        | (//h:reference/@value | //@href)[starts-with(., '#')]"/>
    <operation name="read"/>
    <permission type="unmask" strength="hard"/>
  </policy>

  <policy id="keep-quantities">
    <subject role="researcher"/>
    <object schema="cda" xpath="//h:value//@value[not(ancestor::*[contains(@xsi:type, 'TS') or self::h:validTime or self::h:useablePeriod])]
        | //*[contains(' quantity doseQuantity rateQuantity maxDoseQuantity period width offset increment standardDeviation
            repeatNumber sequenceNumber versionNumber priorityNumber multipleBirthOrderNumber
            independentInd preferenceInd seperatableInd deceasedInd multipleBirthInd ', concat(' ', local-name(), ' '))]//@value"/>
    <operation name="read"/>
    <permission type="unmask" strength="hard"/>
  </policy>

  <!-- 3. All the rest. -->

  <!-- Any other value attribute is a date, or is withheld. The offset goes by the patient's first id with
       an extension, or else by the first root and the birth date, or else by the birth date and the name. -->
  <policy id="shift-dates">
    <subject role="researcher"/>
    <object schema="cda" xpath="//@value"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="shift">
      <parameter name="key" value="study"/>
      <parameter name="days" value="365"/>
      <parameter name="per" value="concat(&patient;/&hasNumber;/@root, '|', &patient;/&hasNumber;/@extension,
          '|', &patient;[not(&hasNumber;)]/h:id[not(@nullFlavor)]/@root,
          '|', &patient;[not(&hasNumber;)]/h:patient/h:birthTime/@value,
          '|', normalize-space(&patient;[not(h:id[@root and not(@nullFlavor)] or &hasNumber;)]/h:patient/h:name))"/>
    </mask>
  </policy>

  <!-- One real date in the narrative would give the offset away. The level ranks this rule below the next two. -->
  <policy id="cut-dates-and-numbers-from-free-text">
    <subject role="researcher"/>
    <object schema="cda" xpath="//text()[translate(., '0123456789@/', '') != .] | //@*[name() != 'value']"/>
    <operation name="read"/>
    <permission type="mask" propagation_level="1"/>
    <mask name="replace">
      <parameter name="pattern" value="(?:\w[\w.+-]*)?(?:&wordDate;|&numberDate;|&phone;|&number;|&street;|&online;)(?:[\w.-]*\w)?"/>
      <parameter name="replacement" value="***"/>
    </mask>
  </policy>

  <!-- Echoes are whole words, so they miss the surname in janesmith. -->
  <policy id="blank-text-with-the-surname-inside-a-word">
    <subject role="researcher"/>
    <object schema="cda" xpath="&freeText;[string-length(&surname;) > 4][contains(translate(., &asWords;), &surname;)]
        [not(contains(concat(' ', normalize-space(translate(., &asWords;)), ' '), concat(' ', &surname;, ' ')))]"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="constant"/>
  </policy>

  <!-- Echoes are whole values of three or more characters. They find neither Doe for
       <name>Jane Doe</name> nor Li for <family>Li</family>, so such a record loses all its free text. -->
  <policy id="blank-free-text-if-echoes-would-miss-a-name">
    <subject role="researcher"/>
    <object schema="cda" xpath="&freeText;"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="constant"/>
    <condition operation="and">
      <predicate name="xpath">&patient;/h:patient/h:name//text()[not(parent::h:prefix or parent::h:suffix)]
          [contains(normalize-space(translate(., ',^', '  ')), ' ') or string-length(normalize-space(translate(., '.', ''))) = 2]</predicate>
    </condition>
  </policy>
</policies>
