<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="../greet.xsl"/>
  <xsl:variable name="word" select="document('word.xml')"/>
</xsl:stylesheet>
