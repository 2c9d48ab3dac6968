package linearize

import (
	"fmt"

	"github.com/kprio/kprio/spec"
)

// finding is a pop that is certainly illegal.
type finding struct {
	pop    int32
	why    string
	others []int32 // the operations that show it: pushes of skipped items, or a rival pop
}

// skipping is the finding that pop skipped the items of pushes, where at most
// bound were allowed.
func (x *index) skipping(pop int32, cause spec.Cause, bound int, pushes []int32) *finding {
	pushes = sortedBy(pushes, x.key)
	v := spec.Violation{Guarantee: x.Model.Guarantee, Cause: cause, Bound: bound, Item: x.Ops[pushes[0]].item(), Count: len(pushes)}
	return &finding{pop: pop, why: v.Error(), others: pushes}
}

// accuse words the case against pop.
func (x *index) accuse(pop int32, why string) string {
	what := x.Ops[pop].String()
	if push := x.partner[pop]; push != none {
		what += fmt.Sprintf(" (key %d)", x.key(push))
	}
	return what + " is illegal, because " + why
}

func (x *index) illegal(method Method, f *finding) Result {
	return Result{
		Verdict:     Illegal,
		Method:      method,
		Explanation: x.accuse(f.pop, f.why),
		picture:     func() *search { return x.excerpt(f) },
	}
}
