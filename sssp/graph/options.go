package graph

// Options settle what a file leaves open. The zero value works everything out from the file, and
// stops with an [Error] where that would be a guess. Errors name each option by its flag in the
// sssp command, given here.
type Options struct {
	// Format (--format) is "dimacs", "mtx", "metis" or "edges".
	Format string

	// Undirected (--undirected) makes each arc lead both ways. METIS and symmetric Matrix Market
	// files are undirected already.
	Undirected bool

	// Encoding (--encoding) is the character set of a file without a byte-order mark, such as
	// "utf-8", "utf-16le", "windows-1250" or "shift_jis".
	Encoding string

	// SkipLines (--skip-lines) is the number of lines to ignore at the top of the file.
	SkipLines int

	// Decimal (--decimal) is the decimal mark of the weights, "." or ",". The other of the two may
	// then group thousands.
	Decimal string

	// The rest apply to edge lists only.

	// Header (--header) is "yes" if the first row names the columns, and "no" if it is an arc.
	Header string

	// Columns (--columns) is "FROM,TO,WEIGHT", or "FROM,TO" to give each arc the weight 1.
	// Each is a name from the header, or a number counted from 1.
	Columns string

	// Delimiter (--delimiter) is one punctuation mark, "tab", or "space" for any run of spaces and tabs.
	Delimiter string

	// Comments (--comments) holds the characters that start a comment line, or is "none".
	// The default is "#%".
	Comments string

	// IDs (--ids) is "text" if 7, 007 and 7.0 are three nodes, and "number" if they are one.
	IDs string

	// NodeFile (--node-file) is the path of a file that lists every node, one on each line, also those
	// that no arc touches. For an LDBC file NAME.e, ReadFile takes NAME.v if it is there.
	NodeFile string

	// Direction (--direction) is the column, by name or number, that says whether each row leads one
	// way or both. "none" makes each row one arc, whatever the file says. By default, a column such
	// as "directed", "oneway", "reverse_cost" or Gephi's "Type" is heeded, but does not turn or
	// mirror a row whose way back the file lists itself. A column that is named here applies to every row.
	Direction string

	// Costs (--costs) lists the columns of the costs, such as "minutes,toll", for [ReadCosts] and
	// [ReadCostFiles] only. Each is a name or a number, as in Columns, which is then "FROM,TO" or empty.
	Costs string
}

// edgeListFlag returns the flag of a set option that only an edge list has, or "".
func (o Options) edgeListFlag() string {
	for _, option := range [][2]string{
		{"--header", o.Header}, {"--columns", o.Columns}, {"--delimiter", o.Delimiter},
		{"--comments", o.Comments}, {"--ids", o.IDs}, {"--direction", o.Direction}, {"--node-file", o.NodeFile}, {"--costs", o.Costs},
	} {
		if option[1] != "" {
			return option[0]
		}
	}
	return ""
}
