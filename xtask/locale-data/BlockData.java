import java.lang.Character.UnicodeBlock;
import java.nio.file.*;

/**
 * Writes the Unicode blocks that regular expressions can name, as the JDK knows them.
 * Run with the workspace root as the only argument.
 */
public class BlockData {
    static final String TARGET = "rpl-runtime/src/text/regex/blocks.txt";

    /** Unicode renamed these blocks, and Java takes either name. */
    static final String[] NEWER_NAMES = {
        "GREEKANDCOPTIC", "CYRILLICSUPPLEMENT", "COMBININGDIACRITICALMARKSFORSYMBOLS"
    };

    public static void main(String[] args) throws Exception {
        StringBuilder table = new StringBuilder();
        for (int first = 0, end; first <= Character.MAX_CODE_POINT; first = end) {
            UnicodeBlock block = UnicodeBlock.of(first);
            for (end = first; end <= Character.MAX_CODE_POINT && UnicodeBlock.of(end) == block; ) end++;
            if (block == null) continue;
            table.append(String.format("%X %X %s", first, end - 1, block.toString().replace("_", "")));
            for (String name : NEWER_NAMES)
                if (UnicodeBlock.forName(name) == block) table.append(' ').append(name);
            table.append('\n');
        }
        Files.writeString(Path.of(args[0], TARGET), table);
    }
}
