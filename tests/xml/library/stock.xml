<stock><left sku="a">3</left><left sku="b">0</left></stock>
