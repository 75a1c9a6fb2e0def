// deno-fmt-ignore-file
// Generated from the C files here by `npm run build:native`.

export const CODE = {
  "x86_64": {
    "words": "((((((((((((((((((((((((((((((((((((((((QVvoIz=w+TqiaU5CeIlXC.hTTt),d2(((/Mdl3;B?O?fpIoaX^((-{\\RZy8{(C\\Pr--Cs(((Q\\H?Nl<K?IEx8@{;9b((.dsz+=]j7[6D?`lX0e?O?fq(AbP^UJ_+Sz?FEqD?{Zkoohs?UJfl`z?UGpPESTw=9(,b@3Si87PVTj((((*Ti*\\Nz?UG`erNEah`E3h(y5JD3{Quvz?]Xn((7a,(@Qj.h`Loi2Hi.oR|-|hfp{cY4UvL,(chkRT2G\\Oz+Cr_;+iX,((/y;ZxYb[?3y]p>0:0i>IJ^nTi1VyRo7@i<yq-?(?U^uw2aVP,tc=qEg=\\lfg?59hiB7j(nZLSOGa,y((,U[>8q`IQ;.*i(t0o-=pb9lj|oimNkpT|@L<-u=4y-`M\\>iwfoo..*ax+s?K-iq?IDlof2BK(hi.gc[?jKJ((+,U((,WgTEvA8`u4FM?9`RUQVu0kz?X:Dyl(jHsmgUu-09hn((EjNF-T<Y?Km@U7zNl`D?{Z>=6YT@rvh/4(((1D,m|ae((8|9z?[Z6Ro9>K<ulGn(?WEH?3y]pMTU+^*__M\\Ti)(AQ;,2w(t9u.,mjZ7erRbr2TqCYdYys8((;p,WYkgvw<00X=5`gxRi1+u(((*M4f4-d(((0Her_wD,mjZ7((.vp-09hB((7(Uwr/q;et3L>*XhPNO,jkM@L<,v6h:;r>7(BsR7lXX((.bO,t\\D(kW?i3Nlcrz)vu_/V8*Xi(((<==3?dx(@n-<nW*]4fTIzyf,E]Ik7\\1B=8m{(z,/FFye9bfh7ehy((+-l>6y1B9_.5^?3y]yR8V9jpONE)y[Qz[<sx*jCmr/Zz2SMX(\\38PUJ_+Sz?K6o((7c9z+=]i((-2P?ILYk,m|O_ht+_2>7(Bn(<VGT7=P=wcHV5z(((()RZWDR@L<-u(WcZqrW{Zf(((b;G(.9CRL+k,G^fiP(*)3VRYC)ic]8Y@<sesi(?{]L,ms`8((6VH>EqcASO5aP(((*:z+>RLerN+[folxOz+FaEfgA>o(Oq-2TiM1U:J]Ag((.al4c^.9rsAch(((*+QC3;O(^^;+(rvmJrW{Zf(((:D*ax+s)Y1at7gmGQ,tme3(A<jVT2ktS?Kd;.s3arf(((+G8(dlpeVup*(((*^fU`X:8-t0/,zG1_*qKCo<sesj?9zdU:XW:`HB/X:s9\\lez?^,A;gum([2Hfrwr/sR`K(QqRgK0X]pKB.?3y]p?G]IW(9{P3NevivRi0L4((()c?IJn,(9{P1(V9]0((,[>)OF,Zhv{CgQ3mXUWYkhYekZ\\NT2oC(((7o=3:[)3RgK0je;b+;<sesi(?z:,xSciQfp{a;WgSlx<setjCn?Ib(((((wr-WOMj6vwPEe`:@v9LmAW@?)aU.{2(^,LS(Ij*NTh>DJ((.a|(;/ooT2ktSglk2g+na;xbSeQ>z2zMzrm6OP(((XVh`D{0jwgqkhHu4oUyfX@((+-P>6y1BTi/qLTz5aMQ3mXb=pi*UMmdfKeWiHs(((*6G.{{i8-xAWD?{Z>/dXj;?93sn(kT`>=(MCo=(ajdF(mt/Xd)6P(((*:k(enJWYt\\UjGlS)(7TzNUJh1T(1<EM@v9JGeVuou(((*^S^Bbd((+-h(((((TiM6_P^^HQ:]N7yWu45]=55S4CkBHE,twCzh_C,\\<XJjj=4*:*(@n-<nW*]4>E_jnxT>KOf,E]Ik7\\1B=9+2*z,/LHye9bfh7ehy((+-l>6y1B=Rt|z?3y]vR8V9jpONE)TiTrb>Euz/<upYvCl4=drsJihz?^1;TiTrb=8Kb;Ckdd-UJz=VQVoD2(C\\ReRZg,y((ASwS^Bbc((+-X((((((((-8?5/2Wy[RU2*m+LE7g]8YD?{ZbK9]/0t`V^HMZAH]Rv?QGz?^-d*kv_f?jZoq(OCm\\RMc,f(((-@?KR,mRF4RE1O]@G@fV45UJg?pz?UGh>8]yo:5qjCet*F7MY[X/F-T=u8*Pp>D?{Z>=6YT@,q;zYUJepkz?PW]>VcsQ>Vcql>Vcq\\>VcqL>Vcq<>Vcq,>Vcpq){A-vTEvy-*UA:S(((-9U[6JlerK{jf?v8`Gu=e{)kMoaz?^/Rb/oTi7g]8YD?{Z>(AvGjT2G\\O7o.72Z^494z?^/R?MTJ.z+ES|erOO.h+S6\\z5OQesp>)it{qM_Y+boD=:+|j[^S]D-\\B1MU</@A=pb:mz+F/7((-b`g^-S7)@(qK7o-ayF-T?G?Km@U8()RxD?{Z>=6YT@,q;zYUJepkz?PW]>VcsQ>Vcql>Vcq\\>VcqL>Vcq<>Vcq,>Vcpq){A-vTEvy-*UA:S(((-9U[6JlerK{jf?v8`Gu=e{)kMoaz?^/Rb/oTi7g]8YD?{Z>Eg8vbnW0C-oog/t=87Y{(93c`oofD<^7kUT?O?fqR8_-emsbKx`cmAs(((-9qMmy,RSOg*RvQ_zz?^10r_F)\\R8_RN,mj[_UJewUz?UGhz2zNSj|r>Bz?8D8D?{Zkrl[kx(Xdsy4cYDK(((0T(((BED?{Wky<PuJ?=3dpCeNp/99{A5z?]p^7\\Kg0<sevj(?yZuAUa_C(=7Yd<sevj(:q8xUJh1T((0Tz=55Pm@M{?08+QGn<sesi(@n*;nW*]4z,)Beye9bfgqJ_x((+-l8-+T|)0tKVz,(2pxo,NfEU7p4fk4Z>qiaU5CeIlX?X6ZZD@-B^g65,r)YUyy(Y47e((KNz(W\\p)7g]8Y,u=(.(A=]n4+72lMWv6P8-pzR((7c0z+=]i((,W@Mq.ki]obew(((*j7n|:8uB7Y3=(XdbF(mt/T2J_h=(+H=QVpeF((,pHyl^vG)\\7s]@gW5l((.UncBSDm((10/uFGtJ?3y`qz.]2VV[<Gc((1.9(^PeBT2lN-((@u>Jarg|sTwui[?X(1(((*f;Ma,DUWrjlTi:u?Cnex>Rni{HTceM5Xx6Qs`l_zKR0itr-e\\gwM[BJHz2zK]K^vT.?3y]rR8V9jh15YdcH1xm?3y]pz.^=vkWAl,-=Qs{SyDq?E=)_.F\\?(h?=1X<D+iy0CJ.`V?<pQYTc{m<(1;R-w2c|@-x>^T?M]P/E?`B9Ez]edF\\?(hT2W[qri(l:RgK0X?L*+W>LCDN(((*Jj|r7MA-bTEY0Xey<setj?wpX_+{rQl=7M/tRo{lS<yhE6z+D`d:J3v8=uLO)z+Eo0T1`=K=9yba<{N*\\/Utf_@ekn:kWAg_((78i*RR28((((,Tw2^pz,/Saxo,Nf=/U:*(@o2R,mjZ7((3URz)XxIySHkD((+-lU)>e0(((+E+{N9g=7M/tRo{lS<we|xz+D`d:J3v8=sJ1kz+Eo0T1`=K=9yba<{N*\\RMj.f(((*f3dls:c7Ov)((((*wr-b/TdOtGz2TBAh/F16+>q>m(((0:MjHvsX9h5t((()c@aJY=LUuxOR7mWC-e:-KM?|AGy5G@gYDs/WR0isVM@(f@,(5Dg8KNnG(<hA_@L<-0ugdM|sTwut,(5DO8KNnG(<hA_@L<-0n+,td<sestM@BHt5(wZYgz=fl((2^CUJq7UGuQUb-fv8+UJ_+SQVml\\()uB6U6S)-()u4Mt{qeCrof5l(((L@=?8l3jupDl((((9UJr29)cALW(((]oPR9FbeHmux((((D4ywA<?d\\q-(@m3O:Jz9Uj|r?lyrDD,yl/>U=vI-o>Lmu;U_{pBz?^.3(>zaaVT4XCRgK1Yx8RA`?O?fnd,B/h(((()VOvp:rsAcgz?^-`idZo:z?JeAT2J`O=(+H=<|n:VQVpeD((.VxR1P<=Ri)>b(((6i?iGq9>a>?-@\\QFyLUv;WThGJK-fRA*h`Cixw^X^v(C:-@f:NU9erS9rREUpg>8[Mv(]x?nnN-x\\sn=KxEg8t[oofhlAmk[e5)?zj=3lbO<zZRU14I5bz+EW(>E`3P8*)N7Cy`Qj(<8ao:C7+a5(:n03eiT@bEkdjz?^2CIUN5(anIQ@Mopc:S8Ckj(((*VRyn9*z?^2ClAysPT*bT\\Rnh@]<|9\\k+tc=(2TLi1TF(]\\)GwRB(((()(((-==55Pm(5eJ?erKhnR;bg0z?VMa<dt34;BCjQqTOPDTaCfoT2tcAr/|l2()1m9(Nx(*UJz=VQVotB()uB6wl+NL@f_IBC[yZ,RL/|ar{XC[(((+slAysPwHi7ur[UGG?if5x(?1CHRZdb6z?Y,{P*JBqUJ_P.z?Y-.=9(-<@<ty:?:G[N-gnmb?yLaSwWK[DrpYex(((F6;@\\_A-fP>_h`Cix,n2lKUJetUz?V;30au/bUC(OtT2nQSr/|l2(),@G>*VE9eOqc,()d38iKM-s()d3u<ulHG8hNR7(((WM()as[--Ek^Xx59^)A\\?d:<S<C@f_IB(W>LT<sesi(((-7+7n_YRo08K?YX`\\8hNQ()HMcD0|<)Kz;IeT>*D;MfTS0wxSkRU?9`i{Q:o_v0gZVaQ:ia4EC1JMx8.a:<vq|9:``WUMb3fXH38^`f97,VMamTUEf{gXmZTM8z+EDwFcR+A>7(BlMV;s`S8Ck|(((*VRyn3(z?^2C3eiT@X-ZCJz?^2Cz+FF<ThBBf?7mORmW1tK((,*J16.<@(((][@t)80Tagh321Ef+0n.9[3ei<8.=VA2M[]Eq448vf(CC1((CC1f<u>y@4t];+(((((((:3hP*J?qUJ_P.z?Y-NCy`Qj--Ct;((;Y,>0xYu((2QuTh>DJ?7mORmW1tK((,*J3d-I4dYyR`()t@sIsqD[8-pzzd/Ys`((((<QCw;+?3y]pz0EI1T2,JKCy`QZMopdLS8Ckj(((*VR{UD:z?^2ClGw^1M?|AG)OE{yh@E1Z7g]8j:+\\p<=3HmzCn?^+Ri)5g(((,8h+J2((1<ED((((()OE{X:(Kot?3y^+?HPaUAD1A.?S+F^-ORr-eiNmoSJI032NNj9?O?fpR8Um_s|gz@2SY9)>7(Blz+F28T1|*_t{qO|Amk[eU_ywa(((*8=3lbO<zZRURMj+e(((*(z+EW(T1`=L=9yb`<{N-]Ri04f((()eL;/ay=:+|ioon7NIUN5(Ri/{X(((*Bh`JYjSK<`;L5zU;=:+|i7Z`mA*sqz2f*OzX.0>0ThiHfz(8Q[WnN-b5w2jZ,(((fLXU.<U((()SL;/ay>7(Blz+F28erOO-eiS)[SJI03L5z=3=:+|i7Z`U9*sqz2f*OzR.0>0TnW2_7T2nmpt`VG2Ti+6)R7kqX-f+yyM?|AG>JLe;MTU\\Z>EqcfdYym-()oh0/:R[^U6WQ2z?V:x,*PATf*Oyc.0>0TT2t?`?Kd:{rlS9](((:r(((39)Nd?J)?PRvTh?T5Ri|/f?6XPRz0EI1h/NHVckJ)u((((*VP*v;?3y]p(;dz|=(MCo=(ajdF(mt/)OF+r:(Ko{7g]8iTwhF,autSwz?Y,{at5tA(18l=?Mk-lR8Up`q0s)8k`<Pr=3?gy4t]:ByT<3_QM(>?qiaU5CeIlXC.hTTt),d2(((){@gIsFtdPqxUK@OX(()A^UJh1U(O@CBT2G\\PQW):^(C\\vs((7c:UK.CWz?W.c;Mmg{>z)fWw2iOd=7hB*Rj(ur?9{i4z*GdLM[KPH)UV/k((((L?Km>/@bPwFz+E`+R8XudM@(YR@d/b@kW@tG/n+g.ge.kv?3zc=QW(ja((-{@xno@C((()SQVsK\\((-{@E_BXvF@xqffk4]?qiaU5CeIlXC.hTTUK16Pz=do;dZm0\\(CIESb*P^^(CK\\>t;o+7z+E.m()eLFTh>DKCmHCAUJ_+T(W=t1<sesiSh?<i?3y`qU_ywa(((*d(<zMb@L</uT]((8z)^39HGoPo<sesiQ7eIa@L<,t/+VoBQO3aJ6@T(qrpbky(((2\\2L`KX3lZhx((+-\\<v)oReh4AM<sesip+Ezu<sesi4t]kseFAEO((((,z>a4Sh312e3aVl7rl[kx(Xdsy`u.At(A8|;Rni{H7neFod/Ys`((()73hHCw((()Srpbkyz?]iieFAEO((((,z>^fd=3ZXa*\\LJS)Y1atu3e\\f_RgA0((0G9Q/v`^dZm/p(1<,/((7`9T2ktSWsM-J((,n*erNBaz(CeAeiWso*mTFk=(Xdb=(jpfCWy1S=7:xv<|w@XBjO,f0(ssNhH,Se?ic.4Gujp_RgZVI>=|/L(VTQZd`4CvM[BJHRv?<0((+-X5(CDaw2jZ,(((-9X9h3T((()SxEWx9<sesi,mv5aT1d,I(Bcq|g3|,b^?x`l7g]8YRZTx8((AGqz2z3KhLCK:z+E.mTh?8b((.>AbEkg_(((*nz+E.mf{M_H@MErI2=g7TsTwukm8(cYdv36^((+-d/:RZ8m=1.K(((-9X9h3T((()c(]oACT2mDE(]*DHerKhnR7eR((1;vo-x7mcew[/k<sesi(?{WRz+=]iR7x,l(tp>2M[KPIC^EF*rl[kx(Xdsy=8K|Ut*H>c?3y]pE?`B9Ez]edF\\?(h?=1X<AmOQ;@aJY<(:(cPUK@OYQVw/[((AFb(R.6J=3QPLu3ebe-b9k>(p`b;R8c5O(chrsM?|AG((7ZeSP/{G(tJu-erKhnUJr;=QVn)j((;qs?NGyGT2O:Z7ih[7ZAj\\;?3y]pE=y7)?=1X<D+iy0CJ.`V?<pQY(:*>?CQec\\yQD2x@bPwDU[nGVdKxw-(((():9T\\5?jZoq?O?l1u3]Y+8*PpmpleH-/mn[,5(CDa:61?d^^:)|(((X7R8Ov..XV@T?H\\4Yu3]L|:KIQXRMd9M(((*-xo0mk>Kh7p:J^(g((.bMWu42bwT(GH(((){:J]GU(1;F_bS`f1(t1C`WYkgvZ]vlS(((*f8;P|:prgRm*p^[9SkIKwiY+[4UWrjlTi:u?Cner<T2ktSple/sz>ZZDiW{4<(^5SFUK-<ZQVoJ<((;qsMj6^mwWKBi8*Gh_C^EH<)::xS((((((>aMST1xZrC^EHag5AO,(((){=(Xdb=(jpf?HlfF((UC1z?VlYz,9Q,?=3dpD+iy0AmJJcuMlZ1Ckd|5=apH6rrn:4z?]`*7|v3Ap;M_?(CC1)gmx((?4HYCIIc=7=:+|](((-=z2C[By{RZ]f2;p8hMh^auI(Ijt*62a=pb9lR8WRn=(M^<F(mt/T2J_h=(+H=<|n:V<|ARaT2YN|*ax.0?d=O^<t=Wqd0n45(((3i((7m)eiNmo`u.At((0He=xf],;1@JGM[>,gRv?<>((+-P,^vSFu3a/EUUq(b((+-Pz)WeE(W>{a<sesi(5eG>iWxWISPQq|((0He>8?Kd*;/{B((@s*T1xDKg5S]TE_BY)F@xqffk4]?qiaU5CeIlXT2JOHw<00hTEyL/=9(-4??xa8?;bmb=+9nZAlXkD*qk8>?NGz6T2WqOhig\\8B3W2gD?{Xgg5S\\1MTUZX>|Rx`sbxgPwWKAnT2PDwg5S]>F@xk+z.?{{g5S]DF@xk+fk4]?qiaU5CeIlXC.hTTT1_zAlxs|J?ic.<h,=3i(2b.DnN-b5POytdiGD.m>PeJW5>17ZrKBtid0PVb((((,(((l|?HiO5mXM|g*mTFk=(Xdb=(jpfCWy1S=7:xv<|w@XBjO,f:A0?n^/p2E?iGq9UJh*0((,o8V3ab8((()c2LpgCI+hW>?OltIT2O(.T2MqU,uVR8T2NOUeOvG|(((nZ(>_O_7g]8YP)VgE,mkYw((2V6PDs3:.XqX1elRf_>CYGD3ei<8Ti(ne:O^-93_kW]hG8wzI+g|0I+Cd*(>)+Y((7l=UJ_+S+N2C3<sesi(5eG>erKhnR;bm2?4+xgMS`-.P*J@]Ti)J0Ti.ko-jd/?--Csp((.jwb{N>s<sesiTaFj^RmfY*(((*B(9WBaz)VRY+N3wj<sesi(5eG>Th>DJ<uNBo2D/:Tk.cj{?3y]p@M8(BT2tQzuB7t78,J0w<|wAl<|w@W?@l6><w;1|2D/9Wh+J?iH6sqfd0]n9(((()z+@+C7j]O;PDs5k97I-Rz:zQxl;*<7M]V].P*J@DPEQScbEYF*(((*FFyk;tikLFwTaCf^z+E5f>L?l@(((ffjp=@9yse(2eiWso:<nNF=(Xdb=(jpf(<p0S",
    "entries": {
      "on_signal": 40,
      "on_exit": 2058,
      "on_request": 2273,
      "catch_defaults": 4404,
      "watch_foreground": 4588
    }
  },
  "aarch64": {
    "words": "((((((((((((((((((((((((((((((((((((((((-40c@BSmQn^VkO[^C+y?V[<Se^C4g6^C=U-^CFBy^CO0pk7`P1BSmQn-OKe4Vb09NYqo*AV\\LseS|?<.9*v(7x1<(w5RIZJ^^LAy^^C;yWChZklpz7?x1<A*V[^P6cUn4>V[TsRcUtO5lpz7?x1<M.V[>j55TU(J^aTF,lpz7?BSmQm5UcjnYnBm.V\\6jCx1Es0b6e>^x1<EVapJ4quNprBB|jv45Ucj].LH2EW.)xZk_]F0u{O1qv)x/Sx1<T{v.7+_sUtZ=0W>p7LC+)d0W>pHx1<q:lpz7?cUv5mJIzueB|j|UapJ;mcUv)iBSlm[BSll1LC+)dY`f-Ac>veXJI2N`B|k*U8dY[<cUnTjLC=5fB|j|uBSmQmYnBm.:K8`/LC+)d0V/Fm.LH2L9aVv7x1<M.5TU(J^`N^w^aTF-lpz7?x1<Y25TU(Jlpz7?.LH4yx1=(>lpz7?JI2N`CC0vq5Ucj]BTyk3c8072LC,9[cO(7CB|k*6x1<4{lpz7?kt_1EBSmBA8-xDcBSmQnYnKiCV\\N*`Sn\\1YJIzyqB|jvSSe_6n9F:d>.LH2AuNpc?lO?+JCC0zD.LH2E8dYV^cUv5m^`<Rt^aTF.LC+5h0W>p1WX8qH.LH4S-xIymapJ0tcUv)j8dYTPcUnTjBSmQnYnKs0V\\6jf^`iq@x1EsP:/eC9LC+*O0W>@)LC+)d0W>@*uNpZZ0W>p8+@?3C+;Fs29aV);BSmQoYnTy2V\\LD0*pNZXcUu*PJK=m(B|k-v8dYtqLC+vSBF4fO0W>?|5SF2d9aVN.^`<RtWX8gFBTyk2cUtsJ:LrXb^`<Rtc>m]qLC+rG0W>@(kz7cGLC+q|0W>p7aa*wW^_6csWX8gbBTyt5c>m]iBSlgx:CcJ28dZ(jx1>WjV[hf.BSlgrlpz7?uNpc=0W>p7.LH3QcUu*OJK=l]B|jz?BTyo^BSlgyTb7H{^`<RtBSlgqSuM]WWX8rz8dY]JLC+>kB|k*v^`<RtWX8rK.LH2k9*tkkcUv5mLC+5hB|kJUcUtsIJK=krB|jxix1=4Blpz7?8dYV=5RIZLx1=@F5UcjUlpz7?JI2MuB|kF)cUtsIJK=krB|k8P.LH2fBTyn3c>m]r81=UNc7|12.LH2R^`<RtBSlh<WX8h(x1<4{V[]u:lpz7?kt_1E8-xDcSn\\5cJIzy1B|jxiSeM.x9F:d<.LH2D9F:n*LC+)d^`<Rt0WE_G5TU(K.LH2flO?+JBSmQmYnBm.V\\LgO*bkUA8-xE0*YnZC9F:d^9bIaXx1<*mapJF7BSlgxSn\\7YSeV6X9F:e(.LH2m:J(c-LC+)d0W>p75S=309F:lS^`<RtBSlgqWX8r/5RIZL8dYkdcUv5mBTyuaTb@O6LC+5h0W>pKLC+G.cN|e9B|kArLC+5hB|k8OcUtsI.LH3(^`<Rt5TU(K5UcjWWX8pW.LH2Y5Ucj]BTyl^Tb@O(Sn\\18+VFj1Se_699F:d^BSmQmYnBm.V\\LgO*bkUA8-xE0*YnZC9F:d^9bIO2x1<*mapJ3fBSlgxSn\\7YSeV6X9F:e(9*t_Gx1<*m5TU(J^``jy^`Wdylpz7?SuMdZcUnd.9aUq9x1<A*V[TsQcUtg=^aTF-lpz7?x1<(wlpz7?cN|\\SV\\=bF^J@][^J7od^J/,m^I{>v^IrQ*^<h9fltHUwcUtsIJK=kr0W>p8+@?3@9aVX]cUv5nBTyubTbIU7LC+63cN|e9B|jv3BSlh7.LH2LBTyk3BSmQoJK=kr^`<RtYnTy20W>?|c>vcs:K8`qJK=l=0W>p8kz7cGaa*ww^_-]rWX8eO5UcjqBTyl]Tb7H{Sn\\0l-OK{gSeV/l9F:d]BSmQmBTyo_BSlgzV[hf/YnBm.BSljQc807I^aTF,cOA5vSuMdEx1<M.lpz7?^`N_78dYV6x1AZ@x1BU1sUtZ=B|kO,V[>jIcUn<b8dYW0LC+01V[>j;Yb)Oqx1;ykuNpZ:0W>p75S=309F:q*x1<M.5TU(J^`Wdx^aTF-lpz7?x1<Y25TU(Jlpz7?B*nm]-OLg2-jg;MLC+)dKaQo|0Tr_OBSlgy.1L_n0[q:Wk6sc?k6sc6^aTF-_aoI8_afC7_a]=6_aT75:,9tFx1<A*cUt[9lpz7?.LH3*BTyr_^aTFBTb7I6V[g*l-xIz+x1=pVk6sc65Tp:Mlpz7?8dYTgc9ZiD.LH2Fx1>cn5Tp:Mlpz7?c9Zi)9|(INx1>or5Tp:NcUn<zlpz7?V[<\\buNq/(CC0w<x1<M.5TU(J^`Wdx^aTF-lpz7?x1<Y25TU(Jlpz7?B*nm]-OLg2-jg;MLC+)dKaQo|0Tr_OBSlgy.1L_n0[q:Wk6sc?k6sc6^aTF-_aoI8_afC7_a]=6_aT75:,9tFx1<A*cUt[9lpz7?^aTFAV[g*jc@C:?9|(Jpx1>or5Tp:M5Tg4Mlpz7?x1>{v5Tp:Mlpz7?V[<\\AuNq.]CC0yr9F:g0BSlgr.LH2CLC+01V[>j;Yb)Oqx1;ykuNpZ:0W>p1V[>j6^`<Rt5TU(K/d_QkBTyn3c>m]r8-xE/c7|12/d_T)x1<4{lpz7?BSmQmkt_1F8-xE/x1<Y4YnBm.BSljQcOAAmlpz8*/d_Ss^W:g_BSly^x*JmvLoLJc-OIM)V[<Sewo;K\\lpz7?BSmftLoLJcc>m]qJIzueB|jz?Vb0=Z^aTF-V[^P6x1<A*cUtO5lpz7?^`<RtWX8bp^`<Rtx1<Ea^aTF,^<Cvb.LH2ix1<Ea^<CvbltHUw^W1a^x1<-n^C+0v^C3smV[<Se^^:5tlpz7?kt_1E5Ucjj8-xDoV[]u;Sn\\6-9*t^{SeM/89F:d\\BSlgy9F:g].LH2M5Ucj^lO?+J9aUt*JK=krB|jz>x1>?b^aTF+^aTF,BSlgrlpz7?-OL+JLDcl`CC0vqBSlgpSuMby.LH2@BSlgp.LH2>5UcjU^IzKX^Iq]a^<L|cltHUw^W1a^V[]=e^C+0v^C3smV[<SeS|?5ALC+5hB|jzi^^:5tW(L?7V[<W*B*nzLW,eNK^`NVr^`<RtTe]E=^`EXwx5pc1WX8e]k6_J,uNpkUCC0zD^IzKX^Iq]a^<L|cltHUwk6zSUBSlmZBSmToLoLJcLoLJd^D0Tv5RIZI-OH|^V[<SJwo;H;^CkrSc>v`IVb0:/V[^LJx*M/e^C|g*V[N_gVb0::lpz7?LC+9tB|jvs^`EXuBSlh<WX8c4.LH2RcUvN@LC+5hB|j|?V[<W*BUC_VB*nzLTe]E]x5pc18dYV0V[APrS|?5AYsAR]cWegb9*t^[W,eNw^`EXu^`N^xWX8e+k6_J,uNpkUCC0xNx1<AJV[<SIcUtg]^aTF-lpz7?^Jw,a^Jn>j^J]J>x1>\\PV[WejltHUwk6o6iBTyl]^C=m7Tb7B+^C,HL^C5*@V[>jP^CF[.^COHz^CX6qS|?<.LC+)dB|jy@5Ucjh5TKwI^JIc\\^J@ue^J82n^J/Dw^I{W+^Iru7V[LI)ltHUwcUvFh^^:5uLC+5hCC0y<5RR`L5UcjhV[<W/BSliBB*n|BTe]E]x5pcGcUn<bJKFqsB|k*`cUna)x1=Lj5Ty@Nlpz7?LC+2gB|k(Jx1=4b5RIZOlpz7?JI2O+B|j{Ix1=Xn5Ty@Nlpz7?5RIZNx1=@f5UcjUlpz7?JI2N`B|jx)W,eOC^`EXu^``jy^`WdyWX8d4-OL*]cN|e6k6_K|uNpmKCC0pvcUvN@LC+5hB|kEI^aTFDBSlhVBUC_[Td()cx5pcFcUn<BJKFqsB|k@rcUn`]x1=Lj5Tp:Mlpz7?LC+2gB|jzix1=4b5RIZNlpz7?JI2N`B|jxhx1=Xn5Tp:Mlpz7?5RIZMx1=@f5UcjUlpz7?JI2N@B|k9:V[AXjS|?5AcUn<RWChV;Sn\\6-SeM/?9F:d|LC+AlB|jxHcUo/R8dYV=x1>X5BSx?UV[=^iBSlh=NsZUIlpz7?YpN]xcWe[^8dYX;LC+GnB|k0wcUo_j8dYYfYpN]xBT+){cUn`G^`EXuTb@JjWX8lS.LH2EYpN]xBT+){cUn`G^`EXuTb@JjWX8lLLC+GnB|k*UcUo_j9*t]pBSlgxcO)?.YpN^2BT,*m^`EXu^`Wdxc^Wi;cWfHOTb7JQTb@JjWX8ldcUowrcWemE-OK{FcO)K28dYWQBT,)ATb7JQcUn7+LC+5hB|jw(x1<eV5UcjUBSlr*lpz7?c\\g{+V[<]OsUkZ^CC0ZgLC+^kCC0C_LC+-pCC0C,cUnyy:+=-X9*suIx1>X5k6_pYBSlgrlpz7?/d_TEk6u{*^CP`PV[GpQ^CY*:^Cam1^Cj[(^CsHtS|?2`LC+AlB|lFqV[APruv|4d0W>@(^^LAx^^C;v^^:5tS|?5RBUC_GYqcT+cWf0lLC+)d0W>p9LC+5h0U)WKLC+5hB|jvS5Ucjo5Ucjk.LH2\\cUn_qx1=LJ5Tg4Llpz7?LC+2gB|jzix1=4B5RIZMlpz7?JI2N@B|jxhx1=XN5Tg4Llpz7?5RIZLx1=@F5UcjUlpz7?JI2MuCC0uex1=pVV[=^icUn_[V[=_)lpz7?8dYTg5Ucjk.LH2?c\\gJPc>n:EBSlh5cUufaWCh\\_J04nkB|k(_cUn_cBSlgyx1>?dV[<SHBSlgq5UcjW57/halpz8*LC+2gB|k(jNzKv/LC+5hB|j|UBUC_GBT,*m^`<Rt^`EXvYnBxGTb@JjcWf6iWX8kF.LH3MBUC_GBT,*m^`<Rt^`EXvYnBxGTb@JjcWf6iWX8k=9aUvq.LH3C5@g[ex1=|\\V[=^jWChVMcUn_[5UcjVV[=^s+>N{z-mj7-c80dAlpz8*BUC_GBT,*m^`<Rt^`EXvYnBxGTb@JjcWf6iWX8k(BT+{@BU*,(Tb7JqLoLo[V[<SJ^`<Rt^`EXvcUn7+cN|gyLC+MpBSlhc0TlS\\WX8jpcUp.6BW;/55S=5WLIqbSB|jvSBT)[RBT)[ccO)VKTeaN|^`<RtV[DEI^`EXvBSlgrBSlgtWX8j|apJ<Ac\\aZvV[DJ(:3(*GLC.pf0V\\\\;-OK{F@1r]4LC+[JcO)VKB|k(JTejQ_:J(\\dLC.qQB|j{j:J(hhLC7wRB|jz_LC40PB|jyv:J(tkLC3ylB|jv3LC9-2B|jy35S=5WLC3U`B|jw>5SF;G5SF;XcO)VL.LH2>5SF;XLC+;cCC0lc8dYW?c\\gJPV[=^jx1=|[5UcjVcUn_[V[=^rc7|^.lpz7_V[AX*BUC_HS|?5AYqo9GcWe\\*8dYX\\LC+N;-jg|XO@gF@B|jw]cUok09*t^]LC+B7B|kVZW-TQHb6en.cO)2V.LH3_BSlgxcO)2?V[AX*S|?5QBUC_GcUn_qYqf9VcWeU<8dY_(x1>?b^aTF+^aTF,BSlo*lpz7?x1=pVV[=^i5Tg4LV[=_,lpz7?8dYTg5Ucj].LH2?c\\gJPc>n;BcUufbJ._p0B|jxhBT+u?Tb@PScUn7LJ._onBTyua0W>@)c80749*t|e.LH2?BTyu`c7|1HWCh\\?BUC_HBT*3c^aTF3YnL)ITbIVbBT+)|TbIQ=V[=^rc>mZ3c7|-hV[<{(uNzk[CC0|Sx1=pVV[=^i5Tg4Llpz7?x1=LJ5Tg4Llpz7?LC+2gB|k-Ax1=4B5RIZNlpz7?JI2N`B|k+@x1=XN5Tg4Llpz7?5RIZNx1=@F5UcjUlpz7?JI2N`B|j|uBUC_GBT+){^`<Rt5Tg4MYnBxGTb@K(^`N^xWX8jc8dYa6x1>?b^aTF+^aTF,BSlo*lpz7?^`<Rt5Tg4M^`N^xWX8jY9*tdu.LH2UBUC_GYnBxGcWesf8dYToW(J/lapJ4qBUC_GYnBxGx25Dmb6e<GBUC_HBT+)|YnL)ITbIQ=V[=^rc>mZSc7|-HV[<{(uNzk[CC0|S^`<Rt5Tg4M^``jzWX8h/BSlhcSn\\5CSeV4B9F:e(LC+N;B|jxHcUo.g8dYV=BSx@?x1>WkV[=^iBSlh=NsZUHlpz7_^Jdu_^J\\2h^JSDq^JJVz^JB8;V[S8?ltHUwWChV,BUC_HcUn_\\^`<RtYnKw{BT*3bTb@JjWX8iwLC*{c0W>p7cO)2?9F:YZ/d_TTk7*,+-OFHrx*M_uVb09RVb09DVb09C^D9s,^DB`x^^:5tV[pX_V\\NZ;BSlh1^D))UV[S8=:4R,T8dY\\gx1<NYV[=^j5Tg4L^aTF,lpz7?9*tcJx1<9Rb6e>=x*JR95Tg4Lx1<NY^`EXv^`N^xlpz7?x1<)bapJ1px1<NY5Tg4L^`N^w^aTF-lpz7?.LH2>:-`U+V[<\\AV[T?iuO-kSCC0sP^K48c^K+Jl^JoV@x1?7`V[\\>@ltHUw^W([]BSlmZBSmToLoLJcLoLJd^C<yn-OF4a^aTF-x*Jmzwo;K\\^C46wc>vcjVb0=PV[^LJV[<Selpz7?BSmEjVb0ycLoLJdV^*xoV[@OyBSlgrwoDQ]cUn;olpz7?uNpc=B|k;[Vb0=ZBTyq4Tb7I4V[]u<x1>?b^aTF+^aTF,BSm84:J,`tlpz7?^`<RtXpP({LC+:?B|jy4^`<RtWX8eK8dYV]cUn<BLC+5hB|jw(x1<e6cUv5ecUu*Flpz7?^`<RtBSlh|XpP*>x1<4{5RIZJlpz7?kt_1E8-xDcSn\\6NJIzy1B|jvSSeM/c9F:d<.LH2>lO?+JLC+:?B|k)Ux1>?b^aTF+^aTF,BSm84lpz7?^`<RtXpP(W^`<RtBSlh|XpP){x1<4{5RIZJlpz7?kt_1E8-xDcSn\\6NJIzy1B|jvSSeM/c9F:d<.LH2>lO?+JLC+.;CC0uQx1>KfV[@OycUn;oBSlgrlpz7?uNpW9CC0dv^J.QY^aTF+^Izcbx1<Ee^<V-dltHUw^VtU\\^C=<x5RR`LBTyo^^C4O,^CF*o^^UGx^^:5tTb7B(WCh[1x*Jm|V[<Se8dYTiBSlh3.LH2O5UcjnBSlh3cUtsIJKFqsB|jv3S|?:x9*ta<x1>?b^aTF+^aTF,BSlgrlpz7?-OL,hLCNHn0W?KW5S=5WLCNNPCC0xGBSmQm5T^.K^`EXv^aTF-YnBk8V\\LsSSuM]mx1<M.lpz7?x1<A*V[^P6cUtO5^aTF-lpz7?9F:gL^`<RtWX8d0.LH2QBSlgxcUn`f:C;4(8dYV=x1>WjV[@OyBSlgrlpz7?uNpc=B|jy3^`<RtWX8cx8dYV]cUnHfLC+5hB|jw(x1<e6cUv5ecUu*Flpz7?BSmQmYnBk8cV2bSLC+5hB|jytx1<4{V[]u9lpz7?kt_1E8-xDcSn\\5CJIzy1B|jvSSeM.X9F:d<.LH2>lO?+J^J7WZ^J.ic^Iz{lx1<Eg^<_3eltHUwk7*,+^DB`x5RR`J^D))UV[S8=^D105^^:5u^D9s,5R[fMWChZGXpO{zk_]F?BSlh1u{O2+v)x/bv.7+nx1<MNV[=^j5Tg4L^aTF,lpz7?9*t`Ix1<9Ruq)jRB|jw^uNprBB|jvuW.)x[x1<UGsWR_lB|k-V-OL+kLC/\\QCC0w\\BSmQmBTyk3cUtsk^`EXuYnBwkc>vd=V\\6o{JK4f\\0W>@(:J>F*JK4eq0W>p7kz7cGaa*wW^_6csXpO{|x1<MN5TKwI^`Wdx^aTF-lpz7?x*TL=9*t^Hx1<YR5TKwIlpz7?^K48c^K+Jl^Jw\\u^JoV@V[\\>@ltHUwV][`^5UcjUlpz7?/d_Ur^W:g_BTyl]^C*ml^^:5tTb7AnV[<SeSn\\0lB*niSSe_5n9F:d^LC+63B|k)+^`<RtXpO{1cUv5m5RIZJ^`<RtLC+5hBSlhC0TlV{XpO|QLC+:?B|jy4x1<4{V[]u9lpz7?kt_1E8-xDcSn\\5CJIzy1B|jw^SeM.X9F:d<BSlgp.LH2A5UcjU.LH2?BSlgplO?+J^IqEW^<CvbltHUw^W([]x1<-n^C+I+^C46wV[<Se^C<yn5RR`J^^:5ulpz7?kt_1EBTyl^5Ucjj8-xDqV[]u\\Tb@OWSn\\6M9*t^{SeM/Z9F:d\\BSlgy9F:g].LH2^5Ucj^lO?+J9aUzLJKOwtB|k+`8dYW{S|?;C8dYW0-OK{GSn\\6oJIzyQB|jvSSeV5n9F:d=.LH2IlO?+Jx1>@-^aTF+^aTF,BSlgrlpz7?-OL+JLDcl`CC0reBSlgpSuMcF.LH2>BSlh;^J.QY^Izcb^Iquk^<V-dltHUwBSlgp/d_V:5UcjU/d_V8k6hGSx*K1+^^:5v^C<yn5RR`Jx1=uM5RR`75UcjV^C,HLV[>jP^^LAwlpz7?x1=@_apJ7+V[Gl*x1>4I5TKwI^^LAf^^LAg^^LAh^^LAi^^LAjx*JU]lpz7?8dYWHV[N[@5TKwI^J.QY5UcjV^Iru7x1>(@x1<]kV[EYhlmVt)^J.QY^Iru7x1<]kV[EYhltHUw^W([]x*JmzBSm8:^C46w^^C;w^C<yn5RdlL^^LAw^^:5w5UcjlV[<Sewd?6`JK4kSB|jxRTg?T1@3G`F^`Wdw^`N^wBSli(WX8bo+US?-bR+=h^J.QY^Izcbx1<Ee^<V-dltHUwk6qMT-ji+j^CFs8V[O_;V[PjkLC+Z?^C>0A^COa/5Ucjn^CXN{^^C;w^Ca<r^^UGw5R[fL^^:5w5Ucj]WChTeV[@urY`o9DBT2C]^C5NMV[A,;x*JmlcUo;?LC+63B|k@R-ji2WLC+Z?B|jw>^`|(/9*tcRcUnx6^`|(/8dYYFcUnl2k6`Khx1>@nBSlgqBSlk>N[_p8c7+G,N[`{clpz7_LC+2gB|k(jNbRS7x1<EW8dY[<x1;z6^`<RucUnl*^``jzlpz7?uNpW9B|k5zapJDYx1<*-lpz7?cUu7\\cUn4+JIzy1B|k2nx1>@m^aTF+^aTF,BSlk>lpz7?cUnl*^`ip{cUu[a^`ip|x1>4i^`iq(^`iq)^`iq*^`iq+cUoGUx*JUslpz7?cUoGBJL(@yB|jv|BSm8;BSlgxcO(cT.LH2GcUo;>-ji2WLC+Z?B*ni1cO(cSB|jvS-OL,yLC-w,B|jvr5Ucj]LC+==CC0b5.LH2IcUnlCx1=e]cUuCY5U-FOlpz7?x1=e]5U-FOcUuO]lpz7?5Ucj]BSloA/d_V2^aTF+^JRi]^JI{f^JA8o^J8Jx^J/],^I{{8V[N_iltHUwk6qMT5RR`?^Ca<r^^:5ux1=iJV[=^i5S=5>^CP`PV[GpQx*L<K^^LAvV[=_(lpz7_8dYTg5UcjU.LH2LBTyP+^aTF45Ucj]TbIUJc>vd`c>vcvc>v`VV[<{IuNzk{?kia_+;Y*V5S=-nCC0{(LC+)d0W>p/^JRi]^JB8;x1=i6V[N_iltHUw",
    "entries": {
      "on_signal": 40,
      "on_exit": 2124,
      "on_request": 2508,
      "catch_defaults": 4888,
      "watch_foreground": 5084
    }
  }
} as const;

export const LAYOUT = {
  "settings": {
    "termios": 0,
    "request": 72,
    "argument": 80,
    "fallback": 128,
    "size": 200
  },
  "plan": {
    "user": 0,
    "ours": 200,
    "outer_mode_bits": 400,
    "restores": 404,
    "is_followed": 408,
    "is_only_followed": 412,
    "drain": 416,
    "off_size": 420,
    "on_size": 424,
    "text": 428,
    "size": 29104
  },
  "action": {
    "handler": 0,
    "rest": 8,
    "size": 152
  },
  "hook": {
    "previous": 0,
    "is_listened_for": 152,
    "is_key_signal": 153,
    "is_crash_signal": 154,
    "delivery": 155,
    "is_being_forwarded": 156,
    "lock_result": 160,
    "finishing_thread": 164,
    "size": 168
  },
  "libc": {
    "errno_location": 0,
    "pthread_self": 8,
    "sigmask": 16,
    "sigaction": 24,
    "raise": 32,
    "kill": 40,
    "getpid": 48,
    "getppid": 56,
    "getpgrp": 64,
    "getsid": 72,
    "tcgetpgrp": 80,
    "tcgetsid": 88,
    "tcflow": 96,
    "tcgetattr": 104,
    "tcsetattr": 112,
    "ioctl": 120,
    "poll": 128,
    "read": 136,
    "write": 144,
    "dup": 152,
    "dup2": 160,
    "close": 168,
    "size": 176
  },
  "guard": {
    "libc": 0,
    "SIG_BLOCK": 176,
    "SIG_UNBLOCK": 180,
    "SIG_SETMASK": 184,
    "SIGTSTP": 188,
    "SIGCONT": 192,
    "EAGAIN": 196,
    "TCOOFF": 200,
    "TCOON": 204,
    "TIOCOUTQ": 208,
    "ICANON": 212,
    "lflag_index": 216,
    "is_linux": 220,
    "pid": 224,
    "copies": 228,
    "record_count": 232,
    "lock": 236,
    "all_signals": 240,
    "own": 368,
    "padding": 520,
    "hooks": 560,
    "compared_bits": 22064,
    "last_key_signal": 22136,
    "pending_signals": 22140,
    "owed": 22144,
    "was_continued": 22148,
    "redraw_listeners": 22152,
    "wake_up_reader": 22156,
    "wake_up_writer": 22160,
    "has_outer_mode_ended": 22164,
    "records": 22168,
    "size": 30360
  },
  "pollfd": {
    "fd": 0,
    "events": 4,
    "revents": 6,
    "size": 8
  },
  "record": {
    "state": 0,
    "thread": 4,
    "copy": 8,
    "fd": 12,
    "io": 16,
    "is_blocking": 20,
    "watchdog": 24,
    "waits_left": 28,
    "queued": 32,
    "current": 36,
    "has_restored": 40,
    "is_outdated": 44,
    "retakes": 48,
    "keys_read_early_size": 52,
    "keys_read_early": 56,
    "plans": 4152,
    "size": 62360
  },
  "cause": {
    "is_fatal": 0,
    "is_key_signal": 1,
    "is_from_key": 2,
    "size": 3
  }
} as const;

export const ENUMS = {
  "MEMORY_OFFSET": 65536,
  "MOST_RECORDS": 1024,
  "MOST_SIGNALS": 128,
  "TERMIOS_WORDS": 18,
  "SIGSET_SIZE": 128,
  "SIGACTION_SIZE": 152,
  "SPEED_ARGUMENT_SIZE": 48,
  "SEQUENCES_SIZE": 12288,
  "LAST_WORDS_SIZE": 16384,
  "KEYS_READ_EARLY_SIZE": 4096,
  "SHELL_MILLISECONDS": 20,
  "FREE": 0,
  "IDLE": 1,
  "HELD": 2,
  "RELEASED": 3,
  "IN_BACKGROUND": 4,
  "OWES_STOP": 1,
  "OWES_RETAKE": 2,
  "DRAIN_NEVER": 0,
  "DRAIN_UNLESS_KEY_SIGNAL": 1,
  "DRAIN_ALWAYS": 2,
  "DRAIN_ASKED": 3,
  "RESTORES_ALWAYS": 0,
  "RESTORES_ON_FATAL_SIGNAL": 1,
  "RESTORES_ON_KEY_SIGNAL": 2,
  "RESTORES_NEVER": 3,
  "RELEASE": 0,
  "RETAKE": 1,
  "RELEASE_MODES": 2,
  "HAS_ARRIVED": 1,
  "IS_HELD_BACK": 2,
  "MARK_OFFSET": 32,
  "HOOKS_OFFSET": 560,
  "HOOK_SIZE": 168
} as const;
