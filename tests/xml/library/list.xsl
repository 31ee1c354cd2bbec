<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="cms://contentlibrary/line.xsl"/>
  <xsl:output method="html" indent="no"/>
  <xsl:template match="/">
    <ul><xsl:apply-templates select="//line"><xsl:sort select="name"/></xsl:apply-templates></ul>
  </xsl:template>
</xsl:stylesheet>
