gas: {name: ammonia water, SG: 0.933, k: 1.3}
service: {P1: 24.0 bara, P2: 16.98 bara, T1: 138 C, flow: 36294 kg/h}
valve: {xt: 0.65, fl: 0.819}
