<word>Hej</word>
