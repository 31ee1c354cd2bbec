{escape}<html>
  <head>
    <title>Season {$year}</title>
  </head>
  <body>
    <h1>Standings {$year}</h1>
    <ol>
{foreach $teams as $rank => $team}      <li class="{if $rank == 0}leader{/if}">
        <b>{$team.name}</b>: {$team.score}
      </li>
{/foreach}    </ol>
  </body>
</html>
