// deno-fmt-ignore-file
// Generated from the C files here by `npm run build:native`.

export const CODE = {
  "x86_64": {
    "words": "qiaU5t)>p4xobps5)G5N7X^5J:0ig2<`P*2?;6B6AlXeFDG:^8ISGcR3_kQb)B05\\2I6Aj(<V<K.L?,;R?IZk(((*B(((-7hMm=Q?3y]pgxV]?d?O_u(((*6(((-9-=-[6R8Uk;F(HfxT2J_hBja:N-ME+F@g.aBTzrlQ((.VG((7`9T2ktS*aSjzNlm*/TIY._(e3wF(If@IT2OOMz-6/Cl1P-=(6oUq(<1xNh0oAd(;d`(B|an{?HOxzE>lg1fk4Z>",
    "entries": {
      "make_call": 0,
      "serve_calls": 113
    }
  },
  "aarch64": {
    "words": "k6f0hx*K1)^^:5t^IwYq^C,HLV[>jP^J,*+^J5H6^J>fA^JH;Px*JUdlpz7?x1<(wcO.RZlpz7?cUn4*V[XlHBSlgzV[@OyBSlgrcO.^fSuM]xx1<A*:C;4?cUtg=lpz7?^Iru7^aTF+x1<]iV[CC(ltHUw^W:g_x*Jmv^^:5tV[<Sex1<4{V[@OycUtg=BSlgrlpz7?c2m{oapJ4i:J,`hLC+AlB|jySLC+5hCC0yr^`<RtXpP1;/d_V2x1<(wlpz7?cUtsIcUn4+JIzy1CC0vPx1<M.cUtg=lpz7?x1<Ea^aTF+^<CvbltHUw",
    "entries": {
      "make_call": 0,
      "serve_calls": 124
    }
  }
} as const;

export const LAYOUT = {
  "job": {
    "errno_location": 0,
    "read": 8,
    "write": 16,
    "close": 24,
    "function": 32,
    "arguments": 40,
    "data": 112,
    "fd": 184,
    "EINTR": 188,
    "result": 192,
    "error": 196,
    "is_done": 200,
    "size": 208
  }
} as const;

export const ENUMS = {
  "ARGUMENT_COUNT": 9,
  "DATA_SIZE": 72,
  "WAKE_UP": 0,
  "CALL": 1,
  "STOP": 2
} as const;
