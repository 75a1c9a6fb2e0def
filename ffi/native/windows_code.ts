// deno-fmt-ignore-file
// Generated from the C files here by `npm run build:native`.

export const CODE = {
  "x86_64": {
    "words": "((((((((((((((((((((((((((((((((((((((((QVvoIz=w+TqiaU5CeIlX?<pZq(=MT_,u+I{>0;;)`d]I1K/3|g58coE,u0Sq>)HWsL7]qf>7(BlG*a[N>7(BlAreE6-40c7z+;>O58jP`z?Vkc;jU6?z?^2S(=@_eR0ivW.tIdZIo=D,((-{<RZp,x((A;OMTUW7V3OB>((,:R(((0:XpIEV((,9o4rM1Qz?VkcdkVLrz?^1hRkbP)z?^1xUG<C1z?^23Wwk69z?^2CEww;V4rHey,u0Sq>,lIM`d]F0P;3\\vg5APw(((*F=(kv-F(mt/XpIGo((,9whT<gV>7(BmeiWVB`u.5p((0Hwf:EO8u9]H5(W-xl<sesiN9Zfljp:{M7o.sF<t4OOThE_L((0<CPfe_B?ck-pY0if[TaCg_.?u36M[]Kshebq\\`rg(/R0itr-e:ESM[]\\Kf*OxErgA^m?3y]p:Jx?,sjDPw;8w8t(((]W?RBqXN;AXUWg*TH()f2V;4\\1X(((Xx[\\<bL<seu5N=q>m)8lP;<sesiN7s[\\Th>DJ((0<[Pi[W]f|L>X?jK0AY0jYs@L<-u(W?BmrW{Zf(((3M?If+/N=5Zuw;`ytyqthueiWsot)eFersAcgz?^0)qiaU5CeIlXD-y@kt),d2(((*>P;<bw58coe,u1_L>,lINVJdqVEx+AW58cnzz?Y-.58cpOz?XQk58cpOz?WvSdk_Rsz?^1h7_^EF?jZoqUJfFVz?HKq[[0`M((1.)N8fv]glhay((/1[z)XxI=8KaL3khml(((*jMT_8WMY]A6((7]Nz+=]iN9V_8jp:{M7o.mD<t4OXThEbM(@ic|nW*]4z,)Beye9bfg:iMv((+-l8+DIl(w?ewz,(2pxo,Nf?gMww(+tll?3y_=07MBcz>/xEz>o<wT2lT/(3Aabz7y,6sp>)i>KS]a+FaC,SP.+A(A8{p4rFA_z?VkcdkVLrz?^1hRkbP)z?^1xUG<C1z?^23Wwk69z?^2CEww;V4rHey,u0Sq>,lIM`d]F0P;3\\vg5APw(((*>=(kv-=(jpeCWy1S=7:xv<|w@XeVvOh(((*fWgF>Z?O?fqnN6choYuiG((+-l(eKC.ThB=5Xx6Qt`p.;o=UG22i\\A-\\((((9UJ{D?QVo5M()f47.[NgjfS`=1((([9rrIw4(((>t(((08*K`ZMM@B<p)OF-0U2<S5()u(=8s`+2gkw`d(((]s4e@U](((]orrIw4(((?k7S|56?d8Y((@m6P:Jq3TLQ{MNEXDh.F@xnefk4]?qiaU5CeIlXD-y@kt),d2(((*>P;<bw58coe,u1_L>,lINVJdqVEx+AW58cnzz?Y-.58cpOz?XQk58cpOz?WvSdk_Rsz?^1h7_^EF?O?fpUJfFVz?5pccBh9e((1.)N:N,merBbn7o)OVyl(j?et3L9ri(j(RgK0XhNwlj<sesiz,/5jye9bfh7ehy((+-l>6y1By[Un6?3y]pR8V9jpONE)((-][XpIEV((,9w?I4RWM[f]x(=Ks9eiNmo`u.At((0Hwfp{a::JPK)cY7PQ(((()p7_P7yyC,I@c_e?DXvkHsp>)h[?X(D(((*fAVf-WUWrjlTi_8CCnex.:JUvQM[g{:;N3wC.=M;)@gRyJkW@tG((,=3=3<9[?7lDuR8V9jiIM(hT2laTy_,mnnW*]3eiO5Bt)eFe,mjZ7z)Sp64rOG_z?WF{4rHgNz?WvS4rHgNz?XQk4rHgNz?Y-.4rHgN,u/xY>+/{5[Wa/mM_Yin4rHfTQVtZ0((.nXFD4uAF@xnefk4]?qiaU5CeIlXC.hTTt)>p4R1P=`Ri)>b(((5K?f?li>a>9+@\\QFyLUuxOT2G\\OUJvYcQVobD()uB7wm(/Urof5l(((9a8,borz2Uuy7|R;k--CuGwr4KQmnXKW=pt8?Mq3?q)?PS*Ti*>C(K6`Pgkwf+(((]g[XX<iE?tklT2kua((InxWU]|O<sesn>L<\\q(((*N--Cs(((@OavCv673f]5R((45ESkk5r>Q@ku>LDkT(((*Fz8ep)h?j9E((/TB7n|.I?HO{Y?^aH{UJf*|UJl_FQVsAu(L[dTU6S>4(4bp^xTGgJ((7ZxUK.CWz+DY{N4L=]erKhn(f,iXPDoT)C463`3gP_X((,::=9OM6(((-7@v]nOWsM,m(4`q{@v]YH<K1WRWfI]R<sesi-DnJj(((,+(6=/A,te7x0V|QpR0iwY:4F9?(YzX`=pb9lK_=iQRMkk8(((-bHI@8V(ZU3A>R:Em()4@_z+=]iN9V_8(W?D:=pb9l?1n9:z?^3=z2C^BTg<i_xSk@{R3cu=14KB`EWUofz?^36>8]mkl;,MX((((*f96jpVH8Y-CQl[twr195=ug\\OT25O+=8dy_z?U)RSJ_Gx(((,?T?vXdz2z,|(C,P>,mjZwz?Sg9(L-2dR;`0gv?4|W(((*7mnOEUVH8_/,t[sIf8\\[<.KbA(+2e_r,mjr_)gxodso|a6wr18`Hm`|*,zGa)((/0vjHDwo3hHCw((,:2,u2:kme-U0-.-7Z?E/0Z(:lv;>7(BmU_{x>((()xA^lTf?A]35?y3vv>EUkb(W4yE,mjZ7xSdXt<tBIt2>+pLI+gs/N>),zs_U_0_bQ/=Q4Ar0R7me*T1mZ0@]HS\\,CRv^?H`Cz<uxDrOq@Q*@{/`TCV^S:Mnot^CQz?KF-T2Wawmu^U6@v=(L\\,xT1rr[C|Ftc=`=C(0UB,b>m^Xr-C0q8>m^Xr16wKLRgK4[sZp{,j-)rKz?S81)OF/Z=48q:/<5_.HjTq<RZ>I:((45ET1]2HC{S,KT1]2IC|jtWc>WeHUJz=W=)`^\\.[Ge,<sewln+4X^>7(Bk@bP_<=.|lX?7nafrc:f_((,*J6p?WchTyk,R0isg,CTZ=(((fKWsM*S(4b@N;O:3Ah2=m>(((Xp3gP_X((,::[YKlq(((?LT2G\\OWsM-N(4_f[7nJXy(.a,Ux9+9?M@ALYSWuN?(((*FThEfh2qw*wwB,wQWu20?U6S.D()tM4-.@T1x8OWRf:NU<(=mrK2U.O[-/An4T1dDux8.rnRVm:2R;-pBM[I_=49CCq(((.1hN<\\C?O?fqwg{m]@L<.@=/pGb(((<KT2ktSWsM-F(4_f[*0iiPY()Cc=VB]-)E<GhQO3aez?Kg\\dZ[*\\()mQorKBr;@gIsI=n;I.=pb9m>M;Qd15Nc^3gP_X((,::3hD@b((457jx[Ru3hHCw((,9_(((39*0EQLNm<<1=(Xdb=(jpfCWy1S=7:xvCg]SmQVpeG((-{h58cmO,u2:d>.Slf[Wa2nHSZ4_58co5,u/xYz0D<W,u4O{z.\\n?,u4O{z,uJ|58jP`z?WF{b;0_kz?^1XCIaD??jZog((/-qx8H`Q@MEuJ[dsL;sp>)b[?X(4(((*f<J]GG?J(-_=dR)gb*>U[(1<R4w;`w?>a6,/?D9wuLUt<tdYw8h()tXe+FaDR8-t0/xXmE<z,18pxo,Nf-.-rwz)Sp64rOG_z?WF{4rHgNz?WvS4rHgNz?XQk4rHgNz?Y-.4rHgN,u/xY>+/{5[Wa/mM_Yin4rHfTQVtZ0((-{@FD4uAF\\?(h?=1X<?<u^3?8Co^e;_tr(((,lTau9-2t[K;uBpQ|?3y_<h>VT=((((.uxmtBN1u^ywwwN13XPmIV3OVL((,::XpGe3((,9?wsJE/?3y_<h>2<9((((.uxmtBN1u^y/<p5t?NK2yN<53]Bb^Y1[\\<ad?3y_<EAGMI?=1X<D+iy0CJ.`V?<pQYRmQMV=,D)0T2X:Yyl_<GwsJE/?3y_<h:czn((((.uxmtBN1u^y/<p5tk5iuK-[l9[wsA?/R0itwz+=o9(4`++y5G@?>;pstc;O(H:IwelJib\\{((.X*((1.)nN-b51zDZxz,)`eisSKY=qXfUt(kxZ@f_IBT2,F)(7|k4R8N{I=(ODl=(ajdF(mt/wWKZdTEpF1(5(le:JLpP?g2_TN;AUTUJ_+S*7;y8(((((=8[r.N1u[x/<p5t?ewhzN;AUTpko/7z?^-{[\\3\\K?O?h=@k.KUT2tqRt`V_:(((B@(,P2:Ti1tR(4bqsl<fK3[\\3\\KUByz,Gu=rty^3ee=6:u[@fjW`H1UgLS-f9XCLqYu?LNc(<z_koT2X1Vb|LyQ((,:V3dus=3_max(3xvky[\\ptkW8f,N7++T>E](LPfeb?V3OVV((,:B3_mbK((((H@v]nOuxmw?z8qP^(4`C4g5SZc(<p04",
    "entries": {
      "on_signal": 40,
      "on_exit": 1044,
      "on_crash": 520,
      "on_request": 2643
    }
  },
  "aarch64": {
    "words": "((((((((((((((((((((((((((((((((((((((((-40c@BSmQn^W([]^C<yn-OKgjVb09NLC+2gx*JmzV[<Se^C46wB|jwEBSmQmZ*I(kV\\LCC*pNYk8dYX;BUIdHBSlh<c>m]ix7Xqplpz7?^J.QY5UcjU^Izcbx1<Ee^<V-dltHUwx7Y(tlpz7?5RIZJ5UcjlV[]u:Sn\\5b9*t^{SeM.m9F:d\\BSlh19F:gj.LH2I5UcjklO?+J9aUraJK=krB|jx(x7Y4xBSlgplpz7?-OL,7LCGLiCC0w\\5UcjkV[]DrS|?5ALC+5hB|k,vBTyw7^aTF3Tb@O(BUC_Iwo;x.V[ATbS|?6pS|?6QLC+CbB|jw>WChW[YnSh3cWe]YLC+OfB|jw^V[]DuV[<VqS|?6OsY[kuCC0xQ.LH2IBUC_GYnA\\,cWeOZ9*t`1BUC_Gx7X)Zx7YLxYnA\\,cWWX|cWW@s5SF2]lpz8*BUIdHBSlh\\c>m]ix7Xqplpz7?^`<RtBSlgqWX8bk9*t@_SuMbd/d_UH^W1a^V[]=ex*Jmx^C3smV[<SeS|?5ALC+5hB|jz)^^:5t5RR`KV[<W)B*nz,^`<Rt5TU(LTe]E=x5pc1WX8e6k6_I`uNpk5CC0{/^IzKXx1<Ec^<L|cltHUw^W([]BUIRB^C46wLoLJc-OK9^^C+I+V[<Se^C<yn^^:5uwo;LgVb0>elpz7?Vb0>Z5RIZK5UcjmV[]q/Sn\\6-9*t^{SeM/99F:d\\BSlh29F:gk.LH2I5UcjllO?+J9aUrbJKFqsB|jx(x7Y4xBSlgplpz7?-OL,XLCGM4CC0w\\5Ucjl^`<Rt5UcjVXpP1.x7Ye3apJ2[^`EXulpz7?7g]D|B|jw>^`<RtWX8br-xIye.LH2>5UcjU8dYT^SuMc/^J.QY^Izcb^Iquk^<V-dltHUw^VkO[cUvFhx*Jn)^C4g6V[<Se^C=U-LC+5h^CFBy^CO0pB|k0B^^:5t^aTF?BUC_TBT*3oBT+*4BSlhSBT,+(TcO`>x5pcJcUn=mLC+AlB|k*@V[AZ@S|?5AYs2tkWChV?cWe\\*9*t^|YodeW^`<RtTcaCvTcjIxWX8h=Sn\\7XSeM0g9F:d|LC+AlB|jy3YodeW^`<Rtc^WcZcWfBlTb@JqTc|VDWX8hXcUoyH-OK{FcO)L]c\\gz`V[<[TsUkXhCC0qD^J@][^J7od^J/,m^I{>vx1<Ei^<h9fltHUw^W([]BUIXD-OJcxLoLJcx*Jmz^C46wV[<Se^C<yn^^:5vwo;GpVb09nlpz7?L^G/+B|jxHuNpk5^`<Rt^J.QY0W>?u^Izcbx1<Ee^<V-d/d_TJx7Y(tlpz7?5RIZJuNq.=B|k)k5UcjkV[]u:Sn\\5b9*t^[SeM.m9F:d\\BSlh2.LH2?5UcjllO?+J9aU|pJK=krB|k-6x7Y4xBSlgplpz7?-OL+kLCGLICC0w|^`<Rtx1<Ee^J.QY^Izcb^<V-d/d_T|V[]DrS|?5ALC+5hB|k(jV[<W*B*nzLTe]E=x5pcEcUnG{JK=krB|jx)cUn;w8dYUz^`<Rt^`N^w5UcjWWX8bvSuMbdk6_J,uNpkUCC0xN.LH2A^`<RtXpP0:8dYT^SuMbd^J.QY^Izcbx1<Ee^<V-dltHUwk6u{*^CGZOV[EYf^CP<C^CY*:^Cam1^Cj[(^CsHtS|?2`LC+AlB|l<cV[APrBUC_H5R[fQ^^C;u^^:5uS|?5AYqlS\\BT,*lTb7I_cWf;_WX8g6cWf/aLC+010W>p8LC+)d0W>@)LC+5h0U)WZLC+/FOA-WXB|jy3BU*,(k6bbTLoLo[^`EXuBSlh]BT+{@Tb7Isc6wA,WX8fxcUn;wcO(sZ8dZF\\BTzS1BTzN,LoLJc57N/x5Ucjj5Ucjm5UcjnTb7IF-xIz+BSloDLoLJucO(ONx*JagYsq[Px7XB,x7YMCk6c=fTd0\\:BSlgr^`Wdxlpz7_8dZ=Qc=fW+8dY]rx7XN/k6c=fx7YMC^`WdxBSlgrlpz7?NzKNW-OL+KLC+5hB|k0XWChZxBTzOGLoLJeYpN@:c?*f38dYb*BTzS2YpN@9LoLJdNcSq{LC.o{B|jz_BSlgxcO(g?5T^.S.LH2Y8dZ2oLC9>MB|kS8x7Y5CBSlk<-OL,Xlpz7?BSlh25U?RY.LH2P7g]O5B|k3xcUo?1LC+DMB|jx(LC+8IB|jw^LC7u|BSlhDE2`u8cO(g@.LH2CcO(O7-OL).LC4/ecO(gFB|jy55U?RY5Tg4a81@7YJJ/04B|kHG-OL,y5S=5YLIr6VCC0c*.LH3McUn{xLC9,GBSm*BOAl9cB*w3?0VJY*LC-d{B|jxpBSlgz0[h4vBT<.*LoLMFJ.q|2B|jvR-xIym5U?Rf/d_V(LC8Q7B|jy3LC;[:B|jw^x7YAGlpz7?L^G/+-xIym0Vnm`/d_Us-xIym/d_UpWCh]9@3kyZLC+*/^I\\FzwgN5.B|k1Ox1<9U5Ucj_BSlg|YpM(mNzKJPLC3JGB|jv3-OK|3.LH2FB*uN?LC,CIB|jwek6bbdBSlkLc?.fT0cDtVB*uN>c8=9hsUt[hB|jvtV[<XKV[?=vLC+rgCC0v{BTzQaYpN@;5DLrRLoLJi5DV;^N]:d,BTzS7LoLJiBTzRGLoLJdN]:d/BTzOILoLJgN\\bF)5D^fNc8KEnBTzSuLoLJgc8KEl9*tbh.LH2JBTzQ]YpN@:LoLJec899^BTzS3LoLJeN\\kKsBTzOGLoLJec899^BTzSsLoLJec899^BSlgyBTzPsYpN@;LoLJf-OL-`-xIymN\\tR)/d_U)cUo37cO(sPV[AW_BT*3bBT+u@S|?5NBUC_GYqf,8Tb@K)BT+){Tb@K*TbIQ,cWeO]8dYU=x7Y5CBSlo(lpz7?x7YMCk6bbTx7WrtWCh[0c6wABlpz7?5Ucj]cUn=.c=hm{8dYVf9G.C_cUn<BcUn<c+>N|e+>W|dLa`O30W>?|BUC_HYnKpocWe\\*LC+*/0W>p9LC+N;0W>@(LC+010W>@*+;4gP5SF3PcO)1u8dY\\H9aUw*9*tcCBSo+yk6bbT+;+fEc6wABcN|dwx7YYGx7Wrtlpz7?c=hmkBUC_H-xL>;YnKpo+;=rI-mn|`cPl|ucPm3{^`EXu^`Wdx^`WdyWX8cLcUoK(LC+3RB|jwhVb0z/x7XZ3x7YMCV^=0(V[A+vlpz7?BSlhcSuMab^Jdu_^J\\2h^JSDq^JJVz^JAi.^J92:V[S8?ltHUw^W1a^^C3sm-OHv:Vb09OLC+2g^C+0vV[<SeB|jw>^`EXu^IzKX^Iq]a^<L|c/d_PdcUvN@LC+5hB|j|?5RIZIV[<W)BUC_UB*nz,Te]E]x5pc18dYV0V[APrS|?5AYs8L\\cWegb9*t^;^`EXu5UcjWXpP-ak6_I`uNpk5CC0xn^IzKX^Iq]a^<L|cltHUwk6f0h^C3sm^^LAvcU|[9^^:5u^C,HLV[>jP8dYTocUnS?.LH2Ex7YMCV[=^ix7WrtcO(+Blpz7?cUnWk-xL>:+;4fDcUn;8x7X)zx7YMC5S=,|lpz8*x7YYGk6_pYx7Wrtc7-^.lpz7?c=t5WcUnG<x7X)z-mj7-x7YYG5S=,|lpz8*^IzKX^Iru7V[CC(ltHUwk6j^>^C,HLV[>jP^C4O,^C=<x^CF*o8dYax^^:5u^^C;wx7YQoV[=^i5R[fKcO(+Bx7Wrtlpz7?cUnWkBSliOJ2.1PB|jvrx7X)z5SF2]x7YYGlpz8*LC,9;B|j{4k`o\\R^aTFCu|(s(^aTFAv*ArEkfNp:v.T6bwpeKWsUkT|B|j{)V[<\\ATb@Q--OM*{JK4f\\CC0{T^`EXu^`N^w5TKwKWX8c7^J7WZ^J.ic^Iz{l^Iru7V[GpSltHUw^`EXu^`N^w5Tg4NWX8c-JKO|+CC0yqx7YMCk6_pYx7Wrtc7-^.lpz7?c=t5fx7X)xx7YMC-m3mWlpz7?Tq[1p^`EXuBSljSWX8brx7X)x5Tp:Nx7YMClpz7?-OM*y@3>ZJB*ohg^`EXuTeaO@/d_Uq5R[f;8dY^7k6f0hBUIes^C3smTb7Ay^^C;d^^:5ux7X^`BW8^M5UcjV^`<RxBUAfc^C,HLV[>jPlpz7_LC+2gc7-]dB|jx35RIZ8x7X5|x7YYGk6_p[^`<Ru^aTF/lpz7?^IzKX^Iru7V[CC(ltHUw",
    "entries": {
      "on_signal": 40,
      "on_exit": 984,
      "on_crash": 524,
      "on_request": 2596
    }
  }
} as const;

export const LAYOUT = {
  "console": {
    "shared": 0,
    "kernel32": 30360,
    "RtlDllShutdownInProgress": 30440,
    "input": 30448,
    "output": 30456,
    "previous_filter": 30464,
    "slot": 30472,
    "text": 30476,
    "kept": 87820,
    "size": 415504
  },
  "kernel32": {
    "GetConsoleMode": 0,
    "SetConsoleMode": 8,
    "WriteConsoleW": 16,
    "PeekConsoleInputW": 24,
    "ReadConsoleInputW": 32,
    "WriteConsoleInputW": 40,
    "MultiByteToWideChar": 48,
    "FlsSetValue": 56,
    "GetCurrentThreadId": 64,
    "Sleep": 72,
    "size": 80
  }
} as const;
