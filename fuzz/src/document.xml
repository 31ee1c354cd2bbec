<?note first?>
<a xmlns:m="urn:m" xml:lang="en">
  <b id="1" n="2.5">one<c/><!-- between -->twö</b>
  <b id="2" n="-1"><m:c m:n="3">𝒜</m:c><b id="3">9</b></b>
</a>
