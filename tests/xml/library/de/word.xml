<word>Hallo</word>
