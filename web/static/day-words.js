// The readers' sentences name the command line's flags. Here those are parts of the setup.
const PARTS = {
  "--depot": "the depot", "--depot-window": "the depot's hours", "--capacity": "a capacity under Vehicles",
  "--speed": "a speed under Vehicles", "--shift": "a start under Vehicles", "--vehicles": "a number under Vehicles",
  "--sheet": "the sheet under Columns", "--decimal": "the decimal mark under Columns", "--encoding": "the encoding under Columns",
};

export const withoutFlags = (text) =>
  text
    .replace(/--column "([^"]*)=([^"=]*)"/g, "the meaning “$2” for “$1” under Columns")
    .replace("--column TITLE=MEANING", "their meanings under Columns")
    .replace(/(?<=^|\s)--[a-z][a-z-]*/g, (flag) => PARTS[flag] ?? flag);
