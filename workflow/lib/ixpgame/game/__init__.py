"""The model of the paper's section 3, which section 6.1 extends to several facilities for each agent.

| in the paper | here |
|---|---|
| Agents, facilities, and the opening, connection and disconnection costs | `model.Game` |
| An assignment s | `model.Assignment` |
| The social cost c(s) | `costs.social_cost` |
| Best and next best responses (Definitions 3.2, 6.2 and 6.3) | `responses.best_move`, `responses.respond` |
| The value Q of a membership (section 3.1) | `deviations.Incentives.values` |
| Budget balance and stability (Definitions 3.1, 3.3 and 3.4) | `states.verify` |
| The price of stability | `ratios.pos_interval` |

The paper's disconnection cost is a *pair cost* here, and a pair that shares no facility is *cut*.
"""
