package pareto_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/kprio/kprio/impl/structk"
	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/pareto"
)

func Example() {
	const trips = `from,to,minutes,toll
home,bridge,10,2.5
bridge,work,5,0
home,ferry,20,1.1
ferry,work,15,0.2
home,work,50,0
home,work,40,3`
	costs, err := graph.ReadCosts(strings.NewReader(trips), "trips", graph.Options{Costs: "minutes,toll"})
	if err != nil {
		log.Fatal(err)
	}
	home, _ := costs[0].Lookup("home")
	work, _ := costs[0].Lookup("work")

	g, err := pareto.NewGraph(costs...)
	if err != nil {
		log.Fatal(err)
	}
	front, err := g.Search(context.Background(), pareto.Query{Source: home, Target: work}, pareto.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range front.Points {
		fmt.Println(point.Costs, "by", costs[0].Name(point.Route()[1]))
	}
	// Output:
	// [15 2.5] by bridge
	// [35 1.3] by ferry
	// [50 0] by work
}

func ExampleCompare() {
	q := structk.NewFunc[[]int, string](2, 16, pareto.Compare)
	place := q.Place(0)
	place.Push([]int{3, 9}, "dominated")
	place.Push([]int{3, 4}, "best")
	_, name, _ := place.Pop() // at most q.Rho() live items dominate it
	fmt.Println(name, q.Rho())
	// Output: best 64
}
