<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>
  <xsl:key name="category" match="product" use="@category"/>

  <xsl:template match="/catalogue">
    <report>
      <xsl:for-each select="product[generate-id() = generate-id(key('category', @category)[1])]">
        <xsl:sort select="@category"/>
        <xsl:variable name="products" select="key('category', @category)"/>
        <group name="{@category}" count="{count($products)}" stock="{sum($products/stock)}">
          <xsl:apply-templates select="$products">
            <xsl:sort select="brand"/>
            <xsl:sort select="price" data-type="number" order="descending"/>
          </xsl:apply-templates>
        </group>
      </xsl:for-each>
    </report>
  </xsl:template>

  <xsl:template match="product">
    <item sku="{@sku}" rank="{position()}">
      <xsl:if test="stock &lt; 10"><xsl:attribute name="low">yes</xsl:attribute></xsl:if>
      <name><xsl:value-of select="concat(brand, ': ', name)"/></name>
      <price><xsl:value-of select="format-number(price, '#,##0.00')"/></price>
    </item>
  </xsl:template>
</xsl:stylesheet>
