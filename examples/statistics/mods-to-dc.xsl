<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:mods="http://www.loc.gov/mods/v3" xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" exclude-result-prefixes="mods">
  <xsl:param name="office"/>

  <xsl:template match="mods:mods">
    <oai_dc:dc>
      <xsl:for-each select="mods:recordInfo/mods:recordIdentifier | mods:location/mods:url">
        <dc:identifier><xsl:value-of select="."/></dc:identifier>
      </xsl:for-each>
      <xsl:for-each select="mods:titleInfo/mods:title">
        <dc:title><xsl:value-of select="."/></dc:title>
      </xsl:for-each>
      <xsl:for-each select="mods:subject/mods:topic">
        <dc:subject><xsl:value-of select="."/></dc:subject>
      </xsl:for-each>
      <xsl:for-each select="mods:originInfo/mods:dateIssued">
        <dc:date><xsl:value-of select="."/></dc:date>
      </xsl:for-each>
      <xsl:for-each select="mods:language/mods:languageTerm">
        <dc:language><xsl:value-of select="."/></dc:language>
      </xsl:for-each>
      <dc:publisher><xsl:value-of select="$office"/></dc:publisher>
    </oai_dc:dc>
  </xsl:template>
</xsl:stylesheet>
