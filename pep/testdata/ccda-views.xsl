<!-- Lists the values that a role may see under examples/ccda/policies.xml, each with its path. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:h="urn:hl7-org:v3">
  <xsl:output method="text"/>
  <xsl:param name="role"/>
  <xsl:template match="*|/"><xsl:apply-templates select="@*|node()"/></xsl:template>
  <xsl:template match="@*|text()|comment()|processing-instruction()">
    <xsl:variable name="sections" select="ancestor::h:section/h:code/@code"/>
    <xsl:variable name="nurse" select="ancestor::* and not(self::comment() or ancestor::h:id/@root = '2.16.840.1.113883.4.1' or $sections = '48768-6')"/>
    <xsl:variable name="billing" select="(ancestor::h:addr/parent::h:patientRole or ancestor::h:name/parent::h:patient or $sections = '48768-6' or $sections = '46240-8')
        and not(self::comment() or ancestor::h:observation
          or ancestor::h:text/parent::h:section/h:entry//h:observation[not(.//h:reference)])"/>
    <xsl:variable name="researcher" select="not($sections = '29762-2')
        and (ancestor::h:entry and (name() = 'code' or name() = 'codeSystem') or parent::h:administrativeGenderCode and name() = 'code')"/>
    <xsl:if test="$role = 'anyone' or $role = 'nurse' and $nurse or $role = 'billing' and $billing or $role = 'researcher' and $researcher">
      <!-- Text has no heading, since a view joins it across hidden nodes. -->
      <xsl:if test="not(self::text())">
        <xsl:text>&#10;</xsl:text>
        <xsl:for-each select="ancestor::*">/<xsl:value-of select="name()"/></xsl:for-each>
        <xsl:value-of select="concat(' ', name(), '=')"/>
      </xsl:if>
      <xsl:value-of select="translate(normalize-space(), ' ', '')"/>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
