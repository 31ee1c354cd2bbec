{assign 0 to $super}{foreach $mut in $seats}{assign $super + $mut to $super}{$mut};{/foreach} {$type|upper} {$self} {$super}
