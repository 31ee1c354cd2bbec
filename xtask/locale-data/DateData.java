import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DateFormat;
import java.text.DateFormatSymbols;
import java.text.DecimalFormat;
import java.text.NumberFormat;
import java.text.SimpleDateFormat;
import java.time.LocalDate;
import java.util.*;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writes the tables in rpl-runtime/src/date/data from the JDK's answers. The Rust modules that read
 * them describe their layout. Run it with -Djava.locale.providers=COMPAT and the workspace's path.
 */
public class DateData {
    static final long DAY = 24 * 60 * 60 * 1000;
    static final TimeZone UTC = TimeZone.getTimeZone("UTC");
    static final List<String> ZONE_IDS = Arrays.stream(TimeZone.getAvailableIDs()).sorted().toList();
    static final int[] LENGTHS = {DateFormat.SHORT, DateFormat.MEDIUM, DateFormat.LONG, DateFormat.FULL};

    /** Names that Java has data for but does not list. */
    static final List<String> ALIASES = List.of("iw", "iw_IL", "in", "in_ID", "nn", "zh_MO");

    public static void main(String[] args) throws IOException {
        if (args.length != 1 || !"COMPAT".equals(System.getProperty("java.locale.providers"))) {
            System.err.println("usage: java -Djava.locale.providers=COMPAT DateData.java WORKSPACE");
            System.exit(2);
        }
        Path folder = Files.createDirectories(Path.of(args[0], "rpl-runtime/src/date/data"));
        writeZones(folder);
        writeLocales(folder);
    }

    /** Lists the zones that have names, each with the standard offset that its names stand for. */
    static void writeZones(Path folder) throws IOException {
        StringBuilder index = new StringBuilder();
        for (String id : ZONE_IDS) {
            TimeZone zone = TimeZone.getTimeZone(id);
            // getRawOffset counts an hour of Namibia's standard time as a saving.
            IntStream offsets = IntStream.range(0, 365).map(day -> zone.getOffset(instant(2030, 1, 1) + day * DAY));
            index.append(line(id, offsets.min().getAsInt()));
        }
        Files.writeString(folder.resolve("zones.txt"), index);
    }

    static void writeLocales(Path folder) throws IOException {
        TreeMap<String, Locale> locales = new TreeMap<>();
        for (Locale locale : DateFormat.getAvailableLocales()) {
            String name = String.join("_", locale.getLanguage(), locale.getCountry(), locale.getVariant());
            if (locale.getScript().isEmpty()) locales.put(name.replaceAll("_+$", ""), locale);
        }
        for (String name : ALIASES) {
            String[] parts = (name + "_").split("_", -1);
            locales.put(name, new Locale(parts[0], parts[1]));
        }

        Pool lists = new Pool(), zoneNames = new Pool();
        zoneNames.add(zoneNames(Locale.US)); // The default style expects its table first.
        StringBuilder index = new StringBuilder();
        locales.forEach((name, locale) -> {
            List<Object> row = new ArrayList<>(List.of(name, zoneNames.add(zoneNames(locale))));
            for (List<?> list : symbols(locale)) row.add(lists.add(line(list.toArray())));
            index.append(line(row.toArray()));
        });
        Files.writeString(folder.resolve("locales.txt"), index);
        Files.writeString(folder.resolve("symbols.txt"), lists.join(""));
        Files.writeString(folder.resolve("zone-names.txt"), zoneNames.join("\n"));
    }

    static List<List<?>> symbols(Locale locale) {
        Calendar calendar = Calendar.getInstance(UTC, locale);
        DecimalFormat numbers = (DecimalFormat) NumberFormat.getIntegerInstance(locale);
        int[] eraYears = calendar.getCalendarType().equals("japanese")
                ? new int[] {1800, 1900, 1920, 1950, 2000, 2020}
                : new int[] {-100, 2000};
        IntFunction<Long> month = i -> instant(2001, i + 1, 1), weekday = i -> instant(2001, 4, i + 1);
        IntFunction<Long> era = i -> instant(eraYears[i], 1, 1);
        return List.of(
                names(locale, "MMM", 12, month), names(locale, "MMMM", 12, month),
                names(locale, "LLL", 12, month), names(locale, "LLLL", 12, month),
                names(locale, "EEE", 7, weekday), names(locale, "EEEE", 7, weekday),
                names(locale, "G", eraYears.length, era), names(locale, "GGGG", eraYears.length, era),
                names(locale, "a", 2, i -> i * DAY / 2),
                patterns(locale),
                List.of(calendar.getCalendarType(), calendar.getFirstDayOfWeek() - Calendar.SUNDAY,
                        calendar.getMinimalDaysInFirstWeek(), numbers.getDecimalFormatSymbols().getZeroDigit(),
                        numbers.getNegativePrefix(), numbers.getNegativeSuffix()));
    }

    static List<String> names(Locale locale, String field, int count, IntFunction<Long> instant) {
        // A second field keeps a month in the form that it has inside a date.
        SimpleDateFormat format = new SimpleDateFormat(field + "\ts", locale);
        format.setTimeZone(UTC);
        return IntStream.range(0, count).mapToObj(i -> format.format(instant.apply(i)).split("\t")[0]).toList();
    }

    static List<String> patterns(Locale locale) {
        List<DateFormat> formats = new ArrayList<>();
        for (int date : LENGTHS) formats.add(DateFormat.getDateInstance(date, locale));
        for (int time : LENGTHS) formats.add(DateFormat.getTimeInstance(time, locale));
        for (int date : LENGTHS)
            for (int time : LENGTHS) formats.add(DateFormat.getDateTimeInstance(date, time, locale));
        return formats.stream().map(format -> ((SimpleDateFormat) format).toPattern()).toList();
    }

    /** Keeps Java's order, which decides what an ambiguous name such as CST is read as. */
    static String zoneNames(Locale locale) {
        Map<List<String>, StringJoiner> zonesByNames = new LinkedHashMap<>();
        Set<String> ids = new LinkedHashSet<>();
        for (String[] row : DateFormatSymbols.getInstance(locale).getZoneStrings()) ids.add(row[0]);
        ids.addAll(ZONE_IDS);
        for (String id : ids) {
            int number = Collections.binarySearch(ZONE_IDS, id);
            TimeZone zone = TimeZone.getTimeZone(id);
            List<String> names = new ArrayList<>();
            for (boolean summer : List.of(false, true))
                for (int length : List.of(TimeZone.LONG, TimeZone.SHORT))
                    names.add(zone.getDisplayName(summer, length, locale));
            if (number >= 0) zonesByNames.computeIfAbsent(names, key -> new StringJoiner("\t")).add("" + number);
        }
        StringBuilder table = new StringBuilder();
        zonesByNames.forEach((names, zones) -> table.append(line(String.join("\t", names), zones)));
        return table.toString();
    }

    static long instant(int year, int month, int day) {
        return LocalDate.of(year, month, day).toEpochDay() * DAY;
    }

    static String line(Object... cells) {
        return Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining("\t", "", "\n"));
    }

    /** Numbers texts in order of first use. */
    static class Pool {
        final Map<String, Integer> numbers = new LinkedHashMap<>();

        int add(String text) {
            numbers.putIfAbsent(text, numbers.size());
            return numbers.get(text);
        }

        String join(String separator) {
            return String.join(separator, numbers.keySet());
        }
    }
}
