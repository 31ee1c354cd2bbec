<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:variable name="stock" select="document('cms://contentlibrary/stock.xml')/stock/*"/>
  <xsl:template match="line">
    <li><xsl:value-of select="concat(name, ' ', $stock[@sku = current()/@sku])"/></li>
  </xsl:template>
</xsl:stylesheet>
