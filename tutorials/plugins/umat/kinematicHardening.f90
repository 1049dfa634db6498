! Small-strain von Mises plasticity with linear kinematic hardening, by radial return.
! PROPS:  Young's modulus, Poisson's ratio, the yield stress and the hardening modulus H.
! STATEV: the back stress, which grows by 2H/3 times the plastic strain.
! The components are 11 22 33 12 13 23, and shear strains are engineering ones.
subroutine umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, &
                stran, dstran, time, dtime, temp, dtemp, predef, dpred, cmname, &
                ndi, nshr, ntens, nstatv, props, nprops, coords, drot, pnewdt, celent, &
                dfgrd0, dfgrd1, noel, npt, layer, kspt, jstep, kinc)
    implicit none
    character(len=80) :: cmname
    integer :: ndi, nshr, ntens, nstatv, nprops, noel, npt, layer, kspt, jstep(4), kinc
    double precision :: stress(ntens), statev(nstatv), ddsdde(ntens, ntens), sse, spd, scd, rpl, &
                        ddsddt(ntens), drplde(ntens), drpldt, stran(ntens), dstran(ntens), &
                        time(2), dtime, temp, dtemp, predef(1), dpred(1), props(nprops), &
                        coords(3), drot(3, 3), pnewdt, celent, dfgrd0(3, 3), dfgrd1(3, 3)

    double precision, parameter :: identity(6) = [1, 1, 1, 0, 0, 0], weight(6) = 2 - identity
    double precision :: mu, bulk, hardening, deviator(6, 6), normal(6), trial, flow, lost
    integer :: i

    if (ntens /= 6 .or. nprops /= 4 .or. nstatv < 6) &
        error stop 'This UMAT needs 6 stress components, 4 properties and 6 state variables.'
    mu = props(1)/(2 + 2*props(2))
    bulk = props(1)/(3 - 6*props(2))
    hardening = props(4)

    ! The elastic trial.
    do i = 1, 6
        deviator(:, i) = -identity*identity(i)/3
        deviator(i, i) = deviator(i, i) + 1/weight(i)
        ddsdde(:, i) = 2*mu*deviator(:, i) + bulk*identity*identity(i)
    end do
    stress = stress + matmul(ddsdde, dstran)
    normal = stress - identity*sum(stress(1:3))/3 - statev(1:6)
    trial = sqrt(sum(weight*normal**2))
    flow = (trial - sqrt(2d0/3)*props(3))/(2*mu + 2*hardening/3)
    if (flow <= 0) return

    ! The return to the yield surface, and its consistent tangent.
    normal = normal/trial
    stress = stress - 2*mu*flow*normal
    statev(1:6) = statev(1:6) + 2*hardening/3*flow*normal
    lost = 2*mu*flow/trial
    do i = 1, 6
        ddsdde(:, i) = ddsdde(:, i) - 2*mu*lost*deviator(:, i) &
                       - 2*mu*(3*mu/(3*mu + hardening) - lost)*normal*normal(i)
    end do
end subroutine umat
