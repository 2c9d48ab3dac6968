package table

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

func (l *Layout) chooseColumns(set Settings, thirdIsWeight bool) (err error) {
	if l.Weights, err = l.given("--costs", set.Costs...); err != nil {
		return err
	}
	doubts, err := l.findDirection(set.Direction) // first, since such a column holds no nodes or weights
	if err != nil {
		return err
	}
	findWeight := set.Costs == nil && !set.NeedCosts
	switch l.To = 1; {
	case set.Columns != nil:
		var columns []int
		if columns, err = l.given("--columns", set.Columns...); err == nil {
			l.From, l.To, l.Weights = columns[0], columns[1], append(l.Weights, columns[2:]...)
		}
	case l.Header.Fields != nil:
		err = l.columnsByName(findWeight)
	case findWeight:
		err = l.columnsByContent(thirdIsWeight)
	}
	switch used := slices.Sorted(slices.Values(l.used())); {
	case err != nil:
		return err
	case set.NeedCosts && set.Costs == nil:
		return l.askForCosts()
	case len(slices.Compact(used)) < len(used):
		return text.Errorf(l.Start(), "one column is taken twice for the nodes and weights; check --columns and any --costs")
	}
	l.settleDirection(set.Direction, doubts)
	return nil
}

func (l *Layout) used() []int { return append([]int{l.From, l.To}, l.Weights...) }

func (l *Layout) isSpare(column int) bool { return !slices.Contains(l.used(), column) }

// columns returns those that are such.
func (l *Layout) columns(is func(column int) bool) []int {
	return indexes(max(len(l.Header.Fields), len(l.Sample[0].Fields)), is)
}

// given finds the columns that a flag names or numbers.
func (l *Layout) given(flag string, names ...string) (columns []int, err error) {
	for _, name := range names {
		n, err := strconv.Atoi(name)
		if err != nil || n < 1 || n > maxColumns {
			n = indexFold(l.Header.Fields, name) + 1
		}
		if n == 0 {
			return nil, text.Errorf(max(l.Header.Line, l.Start()-1, 1), "%s has %.40q, which is neither a number from 1 nor a name in %s", flag, name, l.top())
		}
		columns = append(columns, n-1)
	}
	return columns, nil
}

// columnsByName goes by the words of the header.
func (l *Layout) columnsByName(findWeight bool) error {
	m := each(l.Header.Fields, meaningOf)
	spare := len(m) - 2 // columns that may hold weights
	if len(m) > 2 && l.Header.Fields[0] == "" && l.Header.Fields[1] != "" {
		spare--
	}
	if l.Direction != nil && l.Direction.Column < len(m) {
		m[l.Direction.Column] = ignored
		spare--
	}
	for _, column := range where(m, weight, cost, costPart, amount) {
		if back := l.backOf(column); back != column {
			if m[back] = ignored; !slices.Contains(m, weight) {
				m[column] = weight
			}
		}
	}
	for _, column := range only(l.Weights, func(c int) bool { return c < len(m) }) {
		m[column] = weight
	}
	named, ok := l.findNodes(m)
	if findWeight && len(m) >= 2 {
		m[l.From], m[l.To] = from, to
		l.findWeight(m)
		l.Chose = l.Chose || l.Weight() < 0 && spare > 0
	}
	switch {
	case !ok:
		return l.askForColumns(findWeight, "does not tell which two columns hold the nodes")
	case !findWeight:
	case len(l.Weights) > 1, l.Weight() < 0 && spare > 0 && !named && !l.Sample.overlap(l.From, l.To, isWord):
		return l.askForColumns(true, "does not tell which column holds the weights")
	case l.Weight() >= 0 && !m[l.Weight()].namesWeight():
		return l.checkContent(!named)
	}
	return nil
}

// findWeight sets Weights to the columns with the best claim: that named weight, or else a word such as
// cost or length, or else one such as minutes, or else any that holds numbers.
func (l *Layout) findWeight(m []meaning) {
	hasNumbers := func(column int) bool { return l.Sample.Any(column, isQuantity) }
	claims := only(where(m, weight, cost, costPart, amount), func(c int) bool { return m[c] != amount || !l.Sample.Any(c, isDate) })
	switch l.Weights = claims; {
	case slices.Contains(m, weight):
		l.Weights = where(m, weight)
	case slices.Contains(m, cost):
		l.Weights = where(m, cost, costPart)
	case len(claims) == 0:
		l.Weights = only(where(m, unknown, maybeFrom, maybeTo, ignored), func(c int) bool {
			// pandas and R leave the name of a column of row numbers empty, and R calls it X when it reads it again.
			name := l.Header.Fields[c]
			index := c == 0 && (name == "" || (name == "X" || name == "...1") && l.Sample.numbered())
			return !index && (m[c] != ignored || name == "") && hasNumbers(c)
		})
	}
	l.Weights = prefer(l.Weights, hasNumbers) // of "distance" and "distance unit", only the first holds any
	l.Chose = l.Chose || l.Weight() >= 0 && (!m[l.Weight()].namesWeight() || len(only(claims, hasNumbers)) > 1)
}

// columnsByContent takes the usual order, unless the rows speak against it.
func (l *Layout) columnsByContent(thirdIsWeight bool) error {
	rows, width := l.Sample, len(l.Sample[0].Fields)
	if width < 3 || width == 3 && l.Direction != nil && l.Direction.Column == 2 {
		return nil
	}
	// A first column that counts up may number the rows, unless they are the steps of a path.
	if width == 3 && len(rows) > 2 && rows.numbered() && all(rows.Column(2), isWhole) && !slices.Equal(rows[:2].Column(1), rows[1:3].Column(0)) {
		l.Remarks.Addf("if column 1 numbers the rows, use --columns 2,3")
	}
	l.Weights, l.Chose = []int{2}, width > 3 || rows.timestamps(2) || rows.square(0)
	switch {
	case all(rows.Column(1), isArrow):
		l.To = 2
		l.Weights = l.otherNumbers()
		return l.askForColumns(true, "has an arrow for its second node, and needs --undirected if that leads both ways")
	case rows.square(0) && width > 3:
		return text.Errorf(l.Start(), matrix)
	case thirdIsWeight && (width == 3 || !rows.timestamps(2)):
		return nil
	case !rows.Any(2, numeral.Resembles):
		l.Weights = l.otherNumbers()
		return l.askForColumns(true, "has no weight in column 3; quote names that hold the delimiter")
	case slices.ContainsFunc(l.otherNumbers(), l.isSpare):
		return l.askForColumns(true, "has several numbers that may be the weight")
	}
	return l.checkContent(true)
}

// otherNumbers returns the columns of numbers that are neither nodes nor timestamps.
func (l *Layout) otherNumbers() []int {
	return l.columns(func(c int) bool {
		return c != l.From && c != l.To && l.Sample.Any(c, numeral.Resembles) && !l.Sample.timestamps(c)
	})
}

// checkContent refuses columns that were chosen by position, and hold the wrong kind of thing.
func (l *Layout) checkContent(guessedNodes bool) error {
	weights := l.Weight()
	if l.Sample.timestamps(weights) {
		l.Weights = nil
		return l.askForColumns(true, fmt.Sprintf("leaves open whether column %d holds timestamps or weights", weights+1))
	}
	if guessedNodes && l.Sample.Any(l.From, isFraction) != l.Sample.Any(l.To, isFraction) {
		if l.Sample.Any(l.From, isFraction) {
			l.From, l.To = l.To, l.From
		}
		l.To, l.Weights = weights, []int{l.To}
		return l.askForColumns(true, fmt.Sprintf("stands over fractions in column %d, which look more like weights than nodes", l.Weight()+1))
	}
	return nil
}
